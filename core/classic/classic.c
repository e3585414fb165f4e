#include "classic/classic.h"

#include "classic/gain.h"
#include "profile.h"

#include <string.h>

/* A stream opens with speech if one of its first frames has a log2 PD above OPENS_VOICED. */
enum { OPENING_FRAMES = 4 };
#define OPENS_VOICED 0.5f
#define OPENING_NOISE_SHARE 0.003f

/* The paper takes the first frame for noise, which erases a word that is already under way. */
PDE_OWN_FRAME static bool opens_voiced(const struct pde_kernels *kernels,
                                       const struct pde_bands *units)
{
    PDE_ALIGNED float weights[PDE_MAX_BANDS] = {0};
    float total = pde_sum(units->energy, units->count);
    for (int band = 0; band < units->count; band++)
        weights[band] = sqrtf(sqrtf(units->energy[band] / total)); /* there is no floor yet */
    struct pde_peaks peaks;
    pde_periodicity_find_peaks(units, kernels, weights, &peaks);
    return peaks.count > 0 && peaks.peak[peaks.highest].log_pd > OPENS_VOICED;
}

static void follow_floor(struct pde_classic *classic, const struct pde_settings *settings,
                         const struct pde_kernels *kernels, const struct pde_bands *units)
{
    bool first = classic->opening_frames == 0;
    bool voiced = false;
    if (classic->opening_frames < OPENING_FRAMES) {
        voiced = settings->speech_guard && opens_voiced(kernels, units);
        classic->opening_frames = voiced ? OPENING_FRAMES : classic->opening_frames + 1;
    }
    if (!first && !voiced) {
        pde_floor_update(&classic->floor, settings, units->energy);
        return;
    }
    pde_floor_start(&classic->floor, settings->bands, units->energy,
                    voiced ? OPENING_NOISE_SHARE : 1);
    pde_noise_start(&classic->noise, settings, &classic->floor, units->energy);
}

/* Returns the lag of P0, or 0. */
PDE_OWN_FRAME static int estimate_pitch(struct pde_classic *classic,
                                        const struct pde_settings *settings,
                                        const struct pde_kernels *kernels,
                                        const struct pde_bands *units,
                                        struct pde_estimate *estimate)
{
    int bands = settings->bands;
    PDE_ALIGNED float weights[PDE_MAX_BANDS] = {0};
    float snr_db = pde_floor_initial_gains(&classic->floor, bands, units->energy, weights);
    struct pde_thresholds thresholds = pde_pitch_thresholds(settings, snr_db);
    struct pde_peaks peaks;
    const struct pde_peak *p0;
    if (settings->speech_guard) {
        float over_floor[PDE_MAX_BANDS];
        for (int band = 0; band < bands; band++) {
            over_floor[band] = (weights[band] + 1e-3f) * units->energy[band];
            weights[band] *= sqrtf(weights[band]); /* trusts marginal bands less */
        }
        pde_periodicity_find_peaks(units, kernels, weights, &peaks);
        p0 = pde_pitch_path_track(&classic->paths, &classic->pitch, kernels, &peaks, thresholds,
                                  pde_sum(over_floor, bands) / classic->floor.loudest);
    } else {
        pde_periodicity_find_peaks(units, kernels, weights, &peaks);
        p0 = pde_pitch_track(&classic->pitch, &peaks, thresholds);
    }

    estimate->voiced = p0 != NULL;
    estimate->periodicity = 0;
    if (peaks.count > 0) {
        const struct pde_peak *shown = p0 ? p0 : &peaks.peak[peaks.highest];
        float snr = pde_periodicity_to_snr(exp2f(shown->log_pd + peaks.log_weight));
        estimate->periodicity = snr / (snr + 1); /* eq. 22 */
        estimate->comb_period = estimate->period = shown->period;
    }
    return p0 ? p0->lag : 0;
}

PDE_OWN_FRAME static void estimate_gains(struct pde_classic *classic,
                                         const struct pde_settings *settings, const float *energy,
                                         const float *periodic_snr, struct pde_estimate *estimate)
{
    int bands = settings->bands;
    struct pde_noise *noise = &classic->noise;
    float snr[PDE_MAX_BANDS];
    float gain[PDE_MAX_BANDS] = {0};
    pde_noise_update(noise, settings, &classic->floor, energy, periodic_snr, snr);
    pde_gain_from_snr(snr, bands, gain);
    if (settings->gain_smoothing && !periodic_snr)
        pde_gain_smooth(estimate->bands.gain, bands, gain);
    pde_noise_feed_back(noise, settings, energy, gain);
    estimate->snr_db = pde_snr_db(pde_sum(noise->speech, bands), pde_sum(noise->noise, bands));

    memset(estimate->bands.comb, 0, sizeof estimate->bands.comb);
    if (settings->method == PDE_METHOD_VOICED_ONLY) {
        memset(gain, 0, sizeof gain);
        if (periodic_snr)
            pde_gain_from_snr(periodic_snr, bands, gain);
    } else if (periodic_snr) {
        pde_gain_comb_weights(settings, energy, noise->noise, estimate->bands.comb);
    }
    if (settings->speech_guard)
        pde_gain_spare_clean_speech(&classic->floor, bands, gain);
    memcpy(estimate->bands.gain, gain, sizeof gain);
}

/* False if the frame has too little real audio to go by. */
PDE_OWN_FRAME static bool estimate_bands(struct pde_classic *classic,
                                         const struct pde_settings *settings,
                                         struct pde_analysis *analysis,
                                         struct pde_estimate *estimate)
{
    const struct pde_kernels *kernels = analysis->kernels;
    struct pde_bands units;
    pde_analysis_bands(analysis, &units);
    if (analysis->coverage < PDE_LEAST_COVERAGE)
        return false;
    follow_floor(classic, settings, kernels, &units);
    int lag = estimate_pitch(classic, settings, kernels, &units, estimate);
    pde_profile_stage_done(PDE_STAGE_PITCH);

    PDE_ALIGNED float periodic_snr[PDE_MAX_BANDS];
    if (lag)
        pde_periodicity_band_snr(&units, kernels, lag, periodic_snr);
    estimate_gains(classic, settings, units.energy, lag ? periodic_snr : NULL, estimate);
    return true;
}

void pde_classic_estimate(void *memory, const struct pde_settings *settings,
                          struct pde_analysis *analysis, struct pde_estimate *estimate)
{
    struct pde_classic *classic = memory;
    if (classic->spread.end_cell == 0)
        pde_spread_init(&classic->spread, settings);
    if (!estimate_bands(classic, settings, analysis, estimate)) {
        pde_estimate_hold(estimate);
        return;
    }
    pde_spread_run(&classic->spread, settings, estimate);
    if (settings->framing.size > PDE_FRAME)
        pde_treble_estimate(&classic->treble, settings, analysis, estimate->gain + PDE_LOW_CELLS);
    estimate->speech_probability = 1 / (1 + exp2f(-0.5f * estimate->snr_db - 2));
    pde_profile_stage_done(PDE_STAGE_GAIN);
}
