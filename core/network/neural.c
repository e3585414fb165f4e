#include "network/neural.h"

#include "network/layers.h"
#include "profile.h"
#include "synthesis.h"

#include <string.h>

enum {
    BAND_FEATURES = offsetof(struct pde_features, lags) / sizeof(float),
    GAIN_ROW = 0,
    COMB_ROW = 1,
};

/* What the second block reads, in order. */
struct gain_input {
    PDE_ALIGNED float band_features[BAND_FEATURES];
    float log_pd[PDE_NET_BANDS]; /* at the network's own lag */
    float pitch_hidden[PDE_NET_PITCH_UNITS];
    float voicing;
    float octave;
};

/* Picks the likeliest lag in the F0 range. Gives the probability that the period is in it. */
static int choose_lag(const struct pde_kernels *kernels, const float *logits, struct pde_lags lags,
                      float *period, float *in_range)
{
    int first = lags.first > PDE_NET_FIRST_LAG ? lags.first - PDE_NET_FIRST_LAG : 0;
    int last = (lags.last < PDE_NET_LAST_LAG ? lags.last : PDE_NET_LAST_LAG) - PDE_NET_FIRST_LAG;
    int best = first;
    for (int i = first; i <= last; i++)
        best = logits[i] > logits[best] ? i : best;
    *period = (float)(PDE_NET_FIRST_LAG + best);
    if (best > first && best < last)
        *period += pde_peak_offset(logits[best - 1], logits[best], logits[best + 1]);

    PDE_ALIGNED float odds[PDE_NET_LAGS];
    for (int i = 0; i < PDE_NET_LAGS; i++)
        odds[i] = pde_min(1.44269504f * (logits[i] - logits[best]), 100);
    kernels->exp2(odds, odds, PDE_NET_LAGS);
    *in_range = pde_min(pde_sum(odds + first, last - first + 1) / pde_sum(odds, PDE_NET_LAGS), 1);
    return PDE_NET_FIRST_LAG + best;
}

/* Also fills in the parts of `next` that depend on the pitch. */
static void estimate_pitch(struct pde_neural *neural, const struct pde_settings *settings,
                           const struct pde_kernels *kernels, const struct pde_analysis *analysis,
                           const struct pde_features *features, struct gain_input *next,
                           struct pde_estimate *estimate)
{
    PDE_ALIGNED float output[PDE_NET_LAGS + PDE_MAX_LANES]; /* a prior per lag, then voicing */
    pde_layers_recurrent(kernels, &pde_weights.pitch, (const float *)features, neural->pitch_state,
                         next->pitch_hidden, output);

    struct pde_rows rows;
    pde_rows_init(&rows, PDE_NET_LAGS);
    for (int i = 0; i < PDE_LAG_ROW_COUNT; i++)
        pde_rows_add(&rows, features->lags[i], 1);
    pde_rows_add(&rows, output, 0);
    PDE_ALIGNED float logits[PDE_NET_LAGS];
    pde_layers_pointwise(kernels, pde_weights.lag_layers, 2, &rows, logits);
    for (int i = 0; i < PDE_NET_LAGS; i++)
        logits[i] += output[i];

    float in_range;
    int lag = choose_lag(kernels, logits, settings->lags, &estimate->period, &in_range);
    kernels->sigmoid(output + PDE_NET_LAGS, output + PDE_NET_LAGS, PDE_MAX_LANES);
    estimate->periodicity = output[PDE_NET_LAGS] * in_range;
    estimate->voiced = estimate->periodicity > 0.5f;

    for (int band = 0; band < PDE_NET_BANDS; band++)
        next->log_pd[band] = 0.2f * analysis->log_pd[lag][band];
    next->voicing = estimate->periodicity;
    next->octave = log2f(estimate->period / 48);
}

/* Eq. 11 for each bin, squashed to between -2 and 2. */
static void bin_cfr(const struct pde_kernels *kernels, const struct pde_transform *transform,
                    const float *input_frame, const struct pde_spectrum *direct, float period,
                    float *row)
{
    PDE_ALIGNED float frame[PDE_FRAME];
    struct pde_spectrum shifted;
    pde_synthesis_shift(input_frame, period, frame);
    pde_transform_forward(transform, kernels, frame, &shifted);
    for (int bin = 0; bin < PDE_BINS; bin++) {
        float agreement = direct->re[bin] * shifted.re[bin] + direct->im[bin] * shifted.im[bin];
        row[bin] =
            4 * agreement /
            (pde_spectrum_power(direct, bin) + pde_spectrum_power(&shifted, bin) + PDE_TINY_ENERGY);
    }
}

/* A triangle wave that peaks at the harmonics. */
static void harmonic_template(const struct pde_estimate *estimate, float *row)
{
    for (int bin = 0; bin < PDE_BINS; bin++) {
        float turns = estimate->period * (float)bin / PDE_FRAME;
        row[bin] = estimate->periodicity * (8 * fabsf(turns - (float)(int)turns - 0.5f) - 2);
    }
}

static void add_feature_rows(struct pde_rows *rows, const struct pde_features *features)
{
    static const int reach[PDE_BIN_ROW_COUNT] = {[PDE_BIN_RISE] = 2,
                                                 [PDE_BIN_AHEAD_RISE] = 1,
                                                 [PDE_BIN_OVER_FLOOR] = 1,
                                                 [PDE_BIN_SHAPE] = 1};
    for (int i = 0; i < PDE_BIN_ROW_COUNT; i++)
        pde_rows_add(rows, features->bins[i], reach[i]);
}

static float estimate_snr_db(const float *total_gain, const struct pde_spectrum *noisy)
{
    PDE_ALIGNED float speech[PDE_BINS];
    PDE_ALIGNED float noise[PDE_BINS];
    for (int bin = 0; bin < PDE_BINS; bin++) {
        float share = pde_min(total_gain[bin], 1); /* read as a Wiener gain */
        speech[bin] = share * pde_spectrum_power(noisy, bin);
        noise[bin] = (1 - share) * pde_spectrum_power(noisy, bin);
    }
    return pde_snr_db(pde_sum(speech, PDE_BINS), pde_sum(noise, PDE_BINS));
}

void pde_neural_estimate(struct pde_neural *neural, const struct pde_settings *settings,
                         const struct pde_kernels *kernels, const struct pde_transform *transform,
                         const struct pde_input *input, const struct pde_analysis *analysis,
                         struct pde_estimate *estimate)
{
    struct pde_features features;
    struct pde_spectrum noisy;
    pde_features_extract(&neural->memory, kernels, transform, input, settings->group_delay,
                         analysis, &features, &noisy);
    pde_profile_stage_done(PDE_STAGE_FEATURES);

    struct gain_input gain_input;
    memcpy(gain_input.band_features, &features, sizeof gain_input.band_features);
    estimate_pitch(neural, settings, kernels, analysis, &features, &gain_input, estimate);

    PDE_ALIGNED float hidden[PDE_NET_GAIN_UNITS];
    PDE_ALIGNED float band_rows[PDE_NET_BAND_ROWS][PDE_NET_BANDS];
    pde_layers_recurrent(kernels, &pde_weights.gain, (const float *)&gain_input, neural->gain_state,
                         hidden, (float *)band_rows);
    kernels->sigmoid(band_rows[GAIN_ROW], estimate->gain, PDE_NET_BANDS);
    kernels->sigmoid(band_rows[COMB_ROW], estimate->comb, PDE_NET_BANDS);
    for (int band = 0; band < PDE_NET_BANDS; band++)
        estimate->comb[band] *= 0.5f;

    struct pde_rows rows;
    PDE_ALIGNED float row[PDE_BINS];
    pde_rows_init(&rows, PDE_BINS);
    add_feature_rows(&rows, &features);
    bin_cfr(kernels, transform, input->samples + pde_input_frame_start(settings->group_delay),
            &noisy, estimate->period, row);
    pde_rows_add(&rows, row, 1);
    harmonic_template(estimate, row);
    pde_rows_add(&rows, row, 0);
    for (int i = 0; i < PDE_NET_BAND_ROWS; i++) {
        pde_transform_spread(transform, band_rows[i], row);
        pde_rows_add(&rows, row, 0);
    }
    pde_layers_pointwise(kernels, pde_weights.bin_layers, 3, &rows, neural->bin_gain);
    kernels->sigmoid(neural->bin_gain, neural->bin_gain, PDE_BINS);

    pde_transform_spread(transform, estimate->gain, neural->total_gain);
    for (int bin = 0; bin < PDE_BINS; bin++) {
        neural->bin_gain[bin] *= 2;
        neural->total_gain[bin] *= neural->bin_gain[bin];
    }
    estimate->snr_db = estimate_snr_db(neural->total_gain, &noisy);
    pde_profile_stage_done(PDE_STAGE_NETWORK);
}

void pde_neural_refine(const struct pde_neural *neural, const struct pde_settings *settings,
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
        float shortfall = pde_max(settings->min_gain - neural->total_gain[bin], 0);
        spectrum.re[bin] = neural->bin_gain[bin] * spectrum.re[bin] + shortfall * noisy.re[bin];
        spectrum.im[bin] = neural->bin_gain[bin] * spectrum.im[bin] + shortfall * noisy.im[bin];
    }
    pde_transform_inverse(transform, kernels, &spectrum, frame);
}
