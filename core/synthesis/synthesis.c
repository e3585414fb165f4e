#include "synthesis/synthesis.h"

#include <string.h>

void pde_synthesis_init(struct pde_synthesis *synthesis)
{
    /* Hann, not Hamming, whose ends make a step out of every change of gain. */
    for (int n = 0; n < PDE_FRAME; n++)
        synthesis->window[n] = (float)(0.5 - 0.5 * cos(2 * PDE_PI * n / PDE_FRAME));
}

void pde_synthesis_restart(struct pde_synthesis *synthesis, bool bypass)
{
    memset(synthesis->tail, 0, sizeof synthesis->tail);
    synthesis->bypassed = bypass;
}

void pde_synthesis_shift(const float *restrict frame, float period, float *restrict shifted)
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

void pde_synthesis_sum(const struct pde_kernels *kernels, const struct pde_analysis *analysis,
                       const struct pde_estimate *estimate, float min_gain, bool comb_filter,
                       float *frame)
{
    /* All bands share one delay, so they are summed first and delayed once. */
    PDE_ALIGNED float direct_weights[PDE_MAX_BANDS] = {0};
    PDE_ALIGNED float delayed_weights[PDE_MAX_BANDS] = {0};
    for (int band = 0; band < analysis->bands; band++) {
        float gain = pde_max(estimate->gain[band], min_gain); /* eq. 30 */
        delayed_weights[band] = comb_filter ? gain * estimate->comb[band] : 0;
        direct_weights[band] = gain - delayed_weights[band];
    }
    PDE_ALIGNED float to_delay[PDE_FRAME];
    bool combs = pde_sum(delayed_weights, analysis->bands) > 0;
    kernels->sum_bands(analysis->subbands, analysis->bands, direct_weights, delayed_weights, frame,
                       combs ? to_delay : NULL);
    if (!combs)
        return;

    PDE_ALIGNED float delayed[PDE_FRAME];
    pde_synthesis_shift(to_delay, estimate->period, delayed);
    for (int n = 0; n < PDE_FRAME; n++)
        frame[n] += delayed[n]; /* eq. 31 */
}

void pde_synthesis_window(const struct pde_synthesis *synthesis, float *frame)
{
    for (int n = 0; n < PDE_FRAME; n++)
        frame[n] *= synthesis->window[n];
}

void pde_synthesis_overlap_add(struct pde_synthesis *synthesis, const float *frame,
                               const float *raw, bool bypass, float *output)
{
    for (int n = 0; n < PDE_HOP; n++)
        output[n] = synthesis->tail[n] + frame[n];
    memcpy(synthesis->tail, frame + PDE_HOP, sizeof synthesis->tail);

    if (bypass != synthesis->bypassed) {
        const float *raw_share = synthesis->window + (bypass ? 0 : PDE_HOP);
        for (int n = 0; n < PDE_HOP; n++)
            if (pde_input_is_usable(raw[n]))
                output[n] += raw_share[n] * (raw[n] - output[n]);
        synthesis->bypassed = bypass;
    } else if (bypass) {
        memcpy(output, raw, PDE_HOP * sizeof(float));
    }
}

void pde_synthesis_refine(const struct pde_estimate *estimate, const struct pde_settings *settings,
                          const struct pde_kernels *kernels, const struct pde_transform *transform,
                          const struct pde_input *input, float *frame)
{
    struct pde_spectrum spectrum;
    struct pde_spectrum noisy;
    pde_transform_forward(transform, kernels, frame, &spectrum);
    pde_transform_forward(transform, kernels,
                          input->samples + pde_input_frame_start(settings->group_delay), &noisy);
    for (int bin = 0; bin < PDE_BINS; bin++) {
        /* The input makes up whatever the gains fall short of the minimum. */
        float shortfall = pde_max(settings->min_gain - estimate->total_gain[bin], 0);
        spectrum.re[bin] = estimate->bin_gain[bin] * spectrum.re[bin] + shortfall * noisy.re[bin];
        spectrum.im[bin] = estimate->bin_gain[bin] * spectrum.im[bin] + shortfall * noisy.im[bin];
    }
    pde_transform_inverse(transform, kernels, &spectrum, frame);
}
