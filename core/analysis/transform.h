/* Windowed spectra at the stream's own rate. A sound gives the same low bins at every rate. */
#ifndef PDE_TRANSFORM_H
#define PDE_TRANSFORM_H

#include "analysis/cells.h"
#include "arena.h"
#include "framing.h"
#include "kernels/kernels.h"

struct pde_transform {
    struct pde_dft dft;
    /* A quarter of a sine up, and one down over the overlap. With low latency the fall is the
     * shorter, so that the window looks mostly back. */
    float *window;
    float *newest_window; /* for the latest input; sharper where there is no look-ahead */
};

struct pde_low_spectrum {
    PDE_ALIGNED float re[PDE_LOW_BINS];
    float im[PDE_LOW_BINS];
};

void pde_transform_lay_out(struct pde_transform *transform, const struct pde_framing *framing,
                           struct pde_arena *arena);

void pde_transform_init(struct pde_transform *transform, const struct pde_framing *framing);

/* The spectrum of the frame that starts `delay` samples before `frame`. */
void pde_transform_delayed(const struct pde_transform *transform, const struct pde_kernels *kernels,
                           const float *frame, float delay, struct pde_low_spectrum *spectrum);

#endif
