#include "classic/classic.h"

#include "classic/gain.h"
#include "classic/presence.h"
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

/* True if the noise has just jumped. */
static bool follow_floor(struct pde_classic *classic, const struct pde_settings *settings,
                         const struct pde_kernels *kernels, const struct pde_bands *units,
                         const float *energy, int count)
{
    struct pde_floor *floor = &classic->floor;
    bool first = classic->opening_frames == 0;
    bool voiced = false;
    if (classic->opening_frames < OPENING_FRAMES) {
        voiced = settings->speech_guard && opens_voiced(kernels, units);
        classic->opening_frames = voiced ? OPENING_FRAMES : classic->opening_frames + 1;
    }
    if (first || voiced) {
        pde_floor_start(floor, settings->bands, count, energy, voiced ? OPENING_NOISE_SHARE : 1);
        pde_noise_start(&classic->noise, floor, energy);
        return false;
    }
    pde_floor_update(floor, settings, energy);
    bool lifted =
        settings->speech_guard && pde_rise_follow(&classic->rise, floor, settings->framing.hop_ms,
                                                  energy, classic->pitch.voiced);
    if (lifted)
        pde_noise_lift(&classic->noise, floor);
    return lifted;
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

static void estimate_bands(struct pde_classic *classic, const struct pde_settings *settings,
                           const float *energy, const float *periodic_snr,
                           struct pde_estimate *estimate)
{
    struct pde_noise *noise = &classic->noise;
    int bands = classic->floor.bands;
    int count = classic->floor.count;
    int hop_ms = settings->framing.hop_ms;
    float snr[PDE_ALL_BANDS];
    float gain[PDE_ALL_BANDS] = {0};
    estimate->snr_db =
        pde_noise_update(noise, settings, &classic->floor, energy, periodic_snr, snr);
    if (settings->speech_guard)
        pde_gain_weigh_snr(periodic_snr, bands, count, snr);
    pde_gain_from_snr(snr, count, gain);
    if (settings->gain_smoothing && !periodic_snr)
        pde_gain_smooth(estimate->bands.gain, count, gain);
    pde_noise_feed_back(noise, settings, count, energy, gain);

    memset(estimate->bands.comb, 0, sizeof estimate->bands.comb);
    if (settings->method == PDE_METHOD_VOICED_ONLY) {
        if (periodic_snr)
            pde_gain_from_snr(periodic_snr, bands, gain);
        else
            memset(gain, 0, sizeof gain);
    } else {
        if (periodic_snr)
            pde_gain_comb_weights(settings, energy, classic->floor.minimum, estimate->bands.comb);
        if (settings->speech_guard) {
            pde_gain_spare_unbroken_speech(&classic->floor, hop_ms, energy, classic->busy, gain);
            pde_gain_soften(estimate->bands.gain, count, hop_ms, gain);
        }
    }
    memcpy(estimate->bands.gain, gain, sizeof estimate->bands.gain);
}

static void spread_comb(const struct pde_spread *spread, const struct pde_settings *settings,
                        struct pde_estimate *estimate)
{
    memset(estimate->comb, 0, sizeof estimate->comb);
    if (!estimate->voiced)
        return;
    pde_spread_low(spread, estimate->bands.comb, estimate->comb[0]);
    if (settings->framing.low_latency)
        return;
    /* Half from either side, as there is a side ahead. */
    for (int cell = 0; cell < PDE_LOW_CELLS; cell++)
        estimate->comb[1][cell] = estimate->comb[0][cell] /= 2;
}

/* The speech guard's work on the cells, which have the bands' gains so far. */
static void guard_cells(struct pde_classic *classic, const struct pde_settings *settings,
                        const float *energy, const float *periodic_snr, const float *power,
                        float *gain)
{
    const struct pde_floor *floor = &classic->floor;
    float cells[PDE_CELLS];
    if (settings->method == PDE_METHOD_CLASSIC) {
        pde_spread_all(&classic->spread, floor->energy, cells);
        pde_detail_refine(&classic->detail, &settings->framing, cells, power, gain);
    }
    pde_gain_spare_clean_speech(floor, PDE_CELLS, gain);

    /* Last, as loud clicks over a faint floor pass for clean speech. */
    float limit[PDE_ALL_BANDS];
    pde_clatter_learn(&classic->clatter, floor, settings->framing.hop_ms, energy,
                      periodic_snr != NULL);
    if (pde_clatter_limit(&classic->clatter, floor->count, energy, periodic_snr, limit)) {
        pde_spread_all(&classic->spread, limit, cells);
        for (int cell = 0; cell < PDE_CELLS; cell++)
            gain[cell] = pde_min(gain[cell], cells[cell]);
    }
}

PDE_OWN_FRAME static void estimate_frame(struct pde_classic *classic,
                                         const struct pde_settings *settings,
                                         struct pde_analysis *analysis,
                                         const struct pde_bands *units,
                                         struct pde_estimate *estimate)
{
    const struct pde_kernels *kernels = analysis->kernels;
    int bands = settings->bands;
    int treble_bands = classic->spread.treble_bands;
    PDE_ALIGNED float energy[PDE_ALL_BANDS];
    PDE_ALIGNED float power[PDE_CELLS];
    memcpy(energy, units->energy, (size_t)bands * sizeof(float));
    if (settings->speech_guard || treble_bands > 0) {
        pde_analysis_power(analysis, power);
        pde_treble_measure(power, treble_bands, energy + bands);
    }

    if (follow_floor(classic, settings, kernels, units, energy, bands + treble_bands)) {
        /* These would fall only slowly. */
        memset(estimate->bands.gain, 0, sizeof estimate->bands.gain);
        memset(classic->busy, 0, sizeof classic->busy);
    }
    int lag = estimate_pitch(classic, settings, kernels, units, estimate);
    classic->floor.frozen =
        settings->speech_guard &&
        pde_held_note_follow(&classic->note, settings->framing.hop_ms, estimate);
    pde_profile_stage_done(PDE_STAGE_PITCH);

    PDE_ALIGNED float snr_at_lag[PDE_ALL_BANDS];
    const float *periodic_snr = lag ? snr_at_lag : NULL;
    if (lag) {
        pde_periodicity_band_snr(units, kernels, lag, snr_at_lag);
        memset(snr_at_lag + bands, 0, (size_t)treble_bands * sizeof(float));
    }
    estimate_bands(classic, settings, energy, periodic_snr, estimate);
    estimate->speech_probability =
        pde_presence(kernels, &classic->floor, energy, estimate->bands.gain, estimate->periodicity);

    pde_spread_all(&classic->spread, estimate->bands.gain, estimate->gain);
    spread_comb(&classic->spread, settings, estimate);
    if (settings->speech_guard)
        guard_cells(classic, settings, energy, periodic_snr, power, estimate->gain);
    pde_profile_stage_done(PDE_STAGE_GAIN);
}

void pde_classic_estimate(void *memory, const struct pde_settings *settings,
                          struct pde_analysis *analysis, struct pde_estimate *estimate)
{
    struct pde_classic *classic = memory;
    if (classic->spread.bands == 0)
        pde_spread_init(&classic->spread, settings);
    struct pde_bands units;
    pde_analysis_bands(analysis, &units);
    if (analysis->coverage < PDE_LEAST_COVERAGE)
        pde_estimate_hold(estimate);
    else
        estimate_frame(classic, settings, analysis, &units, estimate);
}
