/* method=neural: a network finds the pitch, then gains per band, then finer ones per bin. */
#ifndef PDE_NEURAL_H
#define PDE_NEURAL_H

#include "estimate.h"
#include "neural/features.h"

/* All zeros is the state of a new stream. */
struct pde_neural {
    PDE_ALIGNED float pitch_state[PDE_NET_PITCH_UNITS];
    float gain_state[PDE_NET_GAIN_UNITS];
    float bin_gain[PDE_BINS];   /* on top of the band gains, 0 to 2 */
    float total_gain[PDE_BINS]; /* about what the two come to together */
    struct pde_feature_memory memory;
};

void pde_neural_estimate(struct pde_neural *neural, const struct pde_settings *settings,
                         const struct pde_kernels *kernels, const struct pde_transform *transform,
                         const struct pde_input *input, const struct pde_analysis *analysis,
                         struct pde_estimate *estimate);

/* Applies the bin gains and the minimum gain to a summed frame, and windows it. */
void pde_neural_refine(const struct pde_neural *neural, const struct pde_settings *settings,
                       const struct pde_kernels *kernels, const struct pde_transform *transform,
                       const struct pde_input *input, float *frame);

#endif
