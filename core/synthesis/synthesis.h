/* Gains and comb filter (eq. 30-31), the sum over bands, and overlap-add. */
#ifndef PDE_SYNTHESIS_H
#define PDE_SYNTHESIS_H

#include "analysis/analysis.h"
#include "estimate.h"

struct pde_synthesis {
    PDE_ALIGNED float window[PDE_FRAME];
    float tail[PDE_HOP]; /* the previous frame's second half */
    bool bypassed;       /* as the previous hop ended */
};

void pde_synthesis_init(struct pde_synthesis *synthesis);

/* Starts a stream, with no fade into or out of `bypass`. */
void pde_synthesis_restart(struct pde_synthesis *synthesis, bool bypass);

/* The delayed copy of eq. 31: the first half of the frame looks one `period` (in samples, 2 or
 * more) ahead, and the second half one back. Where that leaves the frame, it is not delayed. */
void pde_synthesis_shift(const float *frame, float period, float *shifted);

/* The enhanced frame, not yet windowed. */
void pde_synthesis_sum(const struct pde_kernels *kernels, const struct pde_analysis *analysis,
                       const struct pde_estimate *estimate, float min_gain, bool comb_filter,
                       float *frame);

/* Applies the bin gains and the minimum gain to a summed frame, and windows it. */
void pde_synthesis_refine(const struct pde_estimate *estimate, const struct pde_settings *settings,
                          const struct pde_kernels *kernels, const struct pde_transform *transform,
                          const struct pde_input *input, float *frame);

void pde_synthesis_window(const struct pde_synthesis *synthesis, float *frame);

/* Adds a windowed frame, and writes the hop that this completes; or `raw`, if `bypass` is set. */
void pde_synthesis_overlap_add(struct pde_synthesis *synthesis, const float *frame,
                               const float *raw, bool bypass, float *output);

#endif
