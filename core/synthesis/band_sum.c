#include "synthesis/band_sum.h"

#include <string.h>

void pde_band_sum_shift(const float *restrict frame, float period, float *restrict shifted)
{
    int whole = (int)period;
    float t = period - (float)whole;
    /* Cubic Lagrange interpolation between whole lags. */
    const float tap[4] = {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
                          -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6};
    int reach = PDE_FRAME - 2 - whole < PDE_HOP ? PDE_FRAME - 2 - whole : PDE_HOP;
    memcpy(shifted, frame, PDE_FRAME * sizeof(float));
    for (int n = 0; n < reach; n++) {
        const float *x = &frame[n + whole];
        shifted[n] = tap[0] * x[-1] + tap[1] * x[0] + tap[2] * x[1] + tap[3] * x[2];
    }
    for (int n = PDE_FRAME - reach; n < PDE_FRAME; n++) {
        const float *x = &frame[n - whole];
        shifted[n] = tap[0] * x[1] + tap[1] * x[0] + tap[2] * x[-1] + tap[3] * x[-2];
    }
}

void pde_synthesise_band_sum(struct pde_overlap *overlap, const struct pde_settings *settings,
                             const struct pde_analysis *analysis,
                             const struct pde_estimate *estimate, float *output)
{
    /* All bands share one delay, so they are summed first and delayed once. */
    PDE_ALIGNED float direct_weights[PDE_MAX_BANDS] = {0};
    PDE_ALIGNED float delayed_weights[PDE_MAX_BANDS] = {0};
    for (int band = 0; band < settings->bands; band++) {
        float gain = pde_max(estimate->bands.gain[band], settings->min_gain); /* eq. 30 */
        delayed_weights[band] = settings->comb_filter ? gain * estimate->bands.comb[band] : 0;
        direct_weights[band] = gain - delayed_weights[band];
    }
    const struct pde_analyser *analyser = analysis->analyser;
    PDE_ALIGNED float frame[PDE_FRAME];
    PDE_ALIGNED float to_delay[PDE_FRAME];
    analysis->kernels->sum_bands(
        &analyser->bank, &analysis->state_at_frame, pde_input_newest(&analyser->input, PDE_FRAME),
        (const float *[]){direct_weights, delayed_weights}, (float *[]){frame, to_delay});
    if (pde_sum(delayed_weights, settings->bands) > 0) {
        PDE_ALIGNED float delayed[PDE_FRAME];
        pde_band_sum_shift(to_delay, estimate->comb_period, delayed);
        for (int n = 0; n < PDE_FRAME; n++)
            frame[n] += delayed[n]; /* eq. 31 */
    }
    pde_overlap_add(overlap, frame + PDE_FRAME, NULL, PDE_HOP, output);
}
