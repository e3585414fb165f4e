#include "neural/neural.h"

#include "neural/layers.h"
#include "neural/pitch.h"
#include "profile.h"
#include "synthesis/synthesis.h"

#include <string.h>

enum {
    BAND_FEATURES = offsetof(struct pde_features, lags) / sizeof(float),
    GAIN_ROW = 0,
    COMB_ROW = 1,
    SPARE_BAND = PDE_NET_BANDS - 1, /* carries the confidence in the lag in, and voicing out */
};

#define VOICING_ODDS 0.8f /* gives the least pitch error on held-out speakers */

typedef float band_row[PDE_NET_BANDS];

/* What the second block reads, in order. */
struct gain_input {
    PDE_ALIGNED float band_features[BAND_FEATURES];
    float log_pd[PDE_NET_BANDS]; /* at the network's own lag */
    float pitch_hidden[PDE_NET_PITCH_UNITS];
    float voicing;
    float octave;
};

static float probability_in_range(const struct pde_neural_pitch *pitch, float voicing_logit)
{
    return pitch->in_range / (1 + exp2f(pde_min(-PDE_LOG2_E * voicing_logit, 100)));
}

/* The second block. Gives its output by band in `rows`, and the parts of `estimate` they hold. */
static void estimate_bands(float *state, const struct pde_kernels *kernels,
                           const struct pde_analysis *analysis, const struct pde_features *features,
                           const struct pde_neural_pitch *pitch, band_row *rows,
                           struct pde_estimate *estimate)
{
    struct gain_input input;
    memcpy(input.band_features, features, sizeof input.band_features);
    for (int band = 0; band < SPARE_BAND; band++)
        input.log_pd[band] = 0.2f * analysis->log_pd[pitch->lag][band];
    input.log_pd[SPARE_BAND] = 2 * pitch->confidence - 2;
    memcpy(input.pitch_hidden, pitch->hidden, sizeof input.pitch_hidden);
    input.voicing = probability_in_range(pitch, pitch->voicing_logit);
    input.octave = log2f(pitch->period / 48);

    PDE_ALIGNED float hidden[PDE_NET_GAIN_UNITS];
    pde_layers_recurrent(kernels, &pde_weights.gain, (const float *)&input, state, hidden,
                         (float *)rows);
    kernels->sigmoid(rows[GAIN_ROW], estimate->gain, PDE_NET_BANDS);
    kernels->sigmoid(rows[COMB_ROW], estimate->comb, PDE_NET_BANDS);
    for (int band = 0; band < PDE_NET_BANDS; band++)
        estimate->comb[band] *= 0.5f;
    estimate->period = pitch->period;
    /* Voicing is claimed only as far as the period is likely to be right. */
    float logit = pitch->voicing_logit + 2 * rows[PDE_NET_BAND_ROWS - 1][SPARE_BAND];
    estimate->periodicity = probability_in_range(pitch, logit + logf(VOICING_ODDS * pitch->nearby));
    estimate->voiced = estimate->periodicity > 0.5f;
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
static void harmonic_template(const struct pde_neural_pitch *pitch, float *row)
{
    float voicing = probability_in_range(pitch, pitch->voicing_logit);
    for (int bin = 0; bin < PDE_BINS; bin++) {
        float turns = pitch->period * (float)bin / PDE_FRAME;
        row[bin] = voicing * (8 * fabsf(turns - (float)(int)turns - 0.5f) - 2);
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

static void run(void *memory, const struct pde_settings *settings,
                const struct pde_kernels *kernels, const struct pde_analysis *analysis,
                struct pde_estimate *estimate)
{
    struct pde_neural *neural = memory;
    const struct pde_transform *transform = analysis->transform;
    const struct pde_input *input = analysis->input;
    estimate->has_bin_gains = true;
    struct pde_features features;
    struct pde_spectrum noisy;
    pde_features_extract(&neural->memory, kernels, transform, input, settings->group_delay,
                         analysis, &features, &noisy);
    pde_profile_stage_done(PDE_STAGE_FEATURES);

    struct pde_neural_pitch pitch;
    PDE_ALIGNED band_row band_rows[PDE_NET_BAND_ROWS];
    pde_neural_pitch_estimate(neural->pitch_state, kernels, &features, settings->lags, &pitch);
    estimate_bands(neural->gain_state, kernels, analysis, &features, &pitch, band_rows, estimate);

    struct pde_rows rows;
    PDE_ALIGNED float row[PDE_BINS];
    pde_rows_init(&rows, PDE_BINS);
    add_feature_rows(&rows, &features);
    bin_cfr(kernels, transform, input->samples + pde_input_frame_start(settings->group_delay),
            &noisy, estimate->period, row);
    pde_rows_add(&rows, row, 1);
    harmonic_template(&pitch, row);
    pde_rows_add(&rows, row, 0);
    for (int i = 0; i < PDE_NET_BAND_ROWS; i++) {
        pde_transform_spread(transform, band_rows[i], row);
        pde_rows_add(&rows, row, 0);
    }
    pde_layers_pointwise(kernels, pde_weights.bin_layers, 3, &rows, estimate->bin_gain);
    kernels->sigmoid(estimate->bin_gain, estimate->bin_gain, PDE_BINS);

    pde_transform_spread(transform, estimate->gain, estimate->total_gain);
    for (int bin = 0; bin < PDE_BINS; bin++) {
        estimate->bin_gain[bin] *= 2;
        estimate->total_gain[bin] *= estimate->bin_gain[bin];
    }
    estimate->snr_db = estimate_snr_db(estimate->total_gain, &noisy);
    pde_profile_stage_done(PDE_STAGE_NETWORK);
}

static struct pde_lags lags(const struct pde_settings *settings)
{
    (void)settings;
    return (struct pde_lags){PDE_NET_FIRST_LAG, PDE_NET_LAST_LAG};
}

const struct pde_estimator pde_neural_estimator = {lags, run};
