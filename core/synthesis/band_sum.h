/* The paper's synthesis: gains and comb filter (eq. 30-31), and the sum over bands. */
#ifndef PDE_BAND_SUM_H
#define PDE_BAND_SUM_H

#include "analysis/analysis.h"
#include "estimate.h"
#include "synthesis/overlap.h"

/* The delayed copy of eq. 31: the first half of the frame looks one `period` (in samples, 2 or
 * more) ahead, and the second half one back. Where that leaves the frame, it is not delayed. */
void pde_band_sum_shift(const float *frame, float period, float *shifted);

/* Writes a hop. The frame's bands must have been analysed, with `sums_bands` set. */
void pde_synthesise_band_sum(struct pde_overlap *overlap, const struct pde_settings *settings,
                             const struct pde_analysis *analysis,
                             const struct pde_estimate *estimate, float *output);

#endif
