/* Overlap-add, and the bypass. */
#ifndef PDE_OVERLAP_H
#define PDE_OVERLAP_H

#include "arena.h"
#include "framing.h"

struct pde_overlap {
    float *fade; /* the rise of a Hann window over `length` samples, then ones */
    float *tail; /* the end of the previous frame, faded out */
    int length;
    bool bypassed; /* as the previous hop ended */
};

void pde_overlap_lay_out(struct pde_overlap *overlap, const struct pde_framing *framing,
                         struct pde_arena *arena);

void pde_overlap_init(struct pde_overlap *overlap, const struct pde_framing *framing);

/* Starts a stream, with no fade into or out of `bypass`. */
void pde_overlap_restart(struct pde_overlap *overlap, bool bypass);

/* Adds the last hop + `length` samples of a frame, and writes the hop that this completes.
 * `window_end` is the end of the analysis window that the frame still bears, or NULL. */
void pde_overlap_add(struct pde_overlap *overlap, const float *frame_end, const float *window_end,
                     int hop, float *output);

/* Replaces that hop by the raw input if `bypass` is set, with a fade if it has just changed. */
void pde_overlap_bypass(struct pde_overlap *overlap, bool bypass, const float *raw_frame_end,
                        int hop, float *output);

#endif
