#include "classic/presence.h"

/* A logistic regression, fitted on mixtures of the training speech. Levels are log2 of energy. */
#define PASSED_WEIGHT 0.265f
#define EXCESS_WEIGHT 0.53f
#define PERIODICITY_WEIGHT 2.4f
#define BIAS (-0.15f)

float pde_presence(const struct pde_kernels *kernels, const struct pde_floor *floor,
                   const float *energy, const float *gain, float periodicity)
{
    int count = floor->count;
    float passed[PDE_ALL_BANDS];
    float excess[PDE_ALL_BANDS];
    for (int band = 0; band < count; band++) {
        passed[band] = gain[band] * gain[band] * energy[band];
        excess[band] = pde_clamp(energy[band] / floor->energy[band], 1, 1e9f);
    }
    for (int band = count; band < pde_whole_vectors(count); band++)
        excess[band] = 1;
    kernels->log2(excess, excess, count);

    float passed_over_floor = pde_sum(passed, count) / pde_sum(floor->energy, count);
    float mean_excess = pde_sum(excess, count) / (float)count;
    return pde_sigmoid(PASSED_WEIGHT * log2f(pde_clamp(passed_over_floor, 2e-3f, 500)) +
                       EXCESS_WEIGHT * pde_min(mean_excess, 3) + PERIODICITY_WEIGHT * periodicity +
                       BIAS);
}
