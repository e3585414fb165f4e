/* How a stream is cut into frames, at its own rate.
 *
 * Frame k describes the samples from boundary k to boundary k + 1, and fades in and out across
 * those two. Where a hop is no whole number of samples, its length varies by one. */
#ifndef PDE_FRAMING_H
#define PDE_FRAMING_H

#include "common.h"

/* Lengths are in samples. */
struct pde_framing {
    int rate;
    int hop_ms;
    int longest_hop;
    int overlap;
    int look_ahead; /* from a frame's end to the newest sample */
    int size;       /* of the transform: 32 ms, to the nearest 32 samples */
    int comb_reach; /* how far before a frame the comb can look */
    bool low_latency;
};

struct pde_framing pde_framing_make(int rate, bool low_latency, double look_ahead_ms);

/* `frame` is -1000 or more. */
int64_t pde_framing_boundary(const struct pde_framing *framing, int64_t frame);

/* How many samples must have come before `frame` can run. */
int64_t pde_framing_due(const struct pde_framing *framing, int64_t frame);

static inline int pde_framing_hop(const struct pde_framing *framing, int64_t frame)
{
    return (int)(pde_framing_boundary(framing, frame + 1) - pde_framing_boundary(framing, frame));
}

/* The first frame that needs any sample. It is negative. */
int64_t pde_framing_first(const struct pde_framing *framing);

/* A frame's first sample leaves in the step that brings the last one it needs. */
static inline int pde_framing_delay(const struct pde_framing *framing)
{
    return framing->longest_hop + framing->overlap + framing->look_ahead - 1;
}

static inline float pde_framing_bin_hz(const struct pde_framing *framing)
{
    return (float)framing->rate / (float)framing->size;
}

/* That a comb can have, in samples. */
static inline int pde_framing_longest_period(const struct pde_framing *framing)
{
    return PDE_LAG_ROWS * pde_max_int(framing->size, framing->rate * 32 / 1000 + 1) / PDE_FRAME;
}

/* The hop at the rate of the paper's analysis. */
static inline int pde_framing_narrow_hop(const struct pde_framing *framing)
{
    return framing->hop_ms * PDE_RATE / 1000;
}

#endif
