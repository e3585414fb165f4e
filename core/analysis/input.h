/* The latest input samples, as they came and made safe for analysis. */
#ifndef PDE_INPUT_H
#define PDE_INPUT_H

#include "common.h"

#include <math.h>

/* Anything smaller counts as digital silence, as its energy would underflow. */
#define PDE_SMALLEST_SAMPLE 1e-15f

/* The newest sample is last. The last PDE_HOP places are the hop being filled. */
struct pde_input {
    PDE_ALIGNED float samples[PDE_HISTORY]; /* finite, and free of DC */
    float raw[PDE_HISTORY];
    uint8_t present[PDE_HISTORY]; /* 0 for padding, gaps and unusable samples */
    int filled;                   /* samples in the hop being filled */
    int silent_hops;              /* hops of digital silence in a row, up to the history's length */
    float dc;
};

/* Unscaled 32-bit PCM passes, and no energy overflows. NaN does not pass. */
static inline bool pde_input_is_usable(float sample)
{
    return fabsf(sample) <= 4294967296.0f;
}

/* Empties the history, and aligns it so that a frame is centred on samples 0 to PDE_HOP - 1. */
void pde_input_restart(struct pde_input *input, int group_delay);

/* Appends at most PDE_HOP - input->filled samples; NULL for missing ones. */
void pde_input_append(struct pde_input *input, const float *samples, int count);

/* Once the hop is full: fills in its `samples` and `present`. */
void pde_input_condition(struct pde_input *input);

/* Once the frame is done: makes room for the next hop. */
void pde_input_advance(struct pde_input *input);

/* Index of the sample that the filterbank puts out at the start of the current frame. */
static inline int pde_input_frame_start(int group_delay)
{
    return PDE_HISTORY - PDE_FRAME - group_delay;
}

/* The share of the current frame that is real audio, 0 to 1. */
float pde_input_coverage(const struct pde_input *input, int group_delay);

static inline bool pde_input_is_silent(const struct pde_input *input)
{
    return input->silent_hops == PDE_HISTORY / PDE_HOP;
}

#endif
