#include "params.h"

#include "analysis/decimator.h"
#include "analysis/filterbank.h"

#include <math.h>
#include <stdlib.h>

static const char *const method_names[] = {"classic", "voiced-only", "neural", NULL};
static const char *const method_descriptions[] = {
    "Periodicity analysis, for steady noise at the least CPU",
    "Periodicity analysis that keeps voiced speech alone",
    "A small network, for the best sound and for changing noise", NULL};

#define LIVE true
#define FIXED false

static const pde_param_info params[PDE_PARAM_COUNT] = {
    [PDE_PARAM_METHOD] = {"method", "How gains and pitch are estimated", PDE_TYPE_CHOICE, LIVE, 0,
                          PDE_METHOD_NEURAL, PDE_METHOD_CLASSIC, method_names, "Method",
                          method_descriptions},
    [PDE_PARAM_MIN_GAIN_DB] = {"min-gain-db", "Floor of the gain in dB; lower removes more noise",
                               PDE_TYPE_REAL, LIVE, -60, 0, -18, NULL, "Minimum gain", NULL},
    [PDE_PARAM_COMB_FILTER] = {"comb-filter", "Remove noise between harmonics (eq. 31)",
                               PDE_TYPE_SWITCH, LIVE, 0, 1, 1, NULL, "Comb filter", NULL},
    [PDE_PARAM_GAIN_SMOOTHING] = {"gain-smoothing", "Remove isolated gain blocks (musical noise)",
                                  PDE_TYPE_SWITCH, LIVE, 0, 1, 1, NULL, "Gain smoothing", NULL},
    [PDE_PARAM_SPEECH_GUARD] = {"speech-guard",
                                "Protect speech from the suppressor; off is the published method",
                                PDE_TYPE_SWITCH, LIVE, 0, 1, 1, NULL, "Speech guard", NULL},
    [PDE_PARAM_BYPASS] = {"bypass", "Pass the input bit for bit, at the same latency",
                          PDE_TYPE_SWITCH, LIVE, 0, 1, 0, NULL, "Bypass", NULL},
    [PDE_PARAM_SPEECH_SMOOTHING] = {"speech-smoothing",
                                    "Smoothing of speech energy in unvoiced frames (beta2, eq. 27)",
                                    PDE_TYPE_REAL, LIVE, 0, 1, 0.8, NULL, "Speech smoothing", NULL},
    [PDE_PARAM_VOICED_SPEECH_SMOOTHING] =
        {"voiced-speech-smoothing", "Smoothing of speech energy in voiced frames (beta2, eq. 27)",
         PDE_TYPE_REAL, LIVE, 0, 1, 0.8, NULL, "Voiced speech smoothing", NULL},
    [PDE_PARAM_NOISE_SMOOTHING] = {"noise-smoothing",
                                   "Smoothing of noise energy in aperiodic bands (beta1, eq. 26)",
                                   PDE_TYPE_REAL, LIVE, 0, 1, 0.9, NULL, "Noise smoothing", NULL},
    [PDE_PARAM_VOICED_NOISE_SMOOTHING] =
        {"voiced-noise-smoothing", "Smoothing of noise energy in periodic bands (beta3, eq. 28)",
         PDE_TYPE_REAL, LIVE, 0, 1, 0.9, NULL, "Voiced noise smoothing", NULL},
    [PDE_PARAM_FAST_NOISE_SMOOTHING] =
        {"fast-noise-smoothing", "Smoothing of noise energy that jumps in a voiced frame (beta1)",
         PDE_TYPE_REAL, LIVE, 0, 1, 0.8, NULL, "Fast noise smoothing", NULL},
    [PDE_PARAM_FLOOR_SMOOTHING] = {"floor-smoothing",
                                   "Smoothing of the stationary noise floor (alpha, eq. 13)",
                                   PDE_TYPE_REAL, LIVE, 0, 1, 0.96, NULL, "Floor smoothing", NULL},
    [PDE_PARAM_FLOOR_ONSET_RATIO] = {"floor-onset-ratio",
                                     "Energy over the floor that freezes it (delta, eq. 13)",
                                     PDE_TYPE_REAL, LIVE, 1, 100, 1.4, NULL, "Floor onset ratio",
                                     NULL},
    [PDE_PARAM_VOICING_START_THRESHOLD] =
        {"voicing-start-threshold", "Periodic-to-aperiodic ratio that starts voicing (eq. 17)",
         PDE_TYPE_REAL, LIVE, 0.01, 10, 0.6, NULL, "Voicing start threshold", NULL},
    [PDE_PARAM_VOICING_HOLD_THRESHOLD] =
        {"voicing-hold-threshold", "Periodic-to-aperiodic ratio that sustains voicing (eq. 18)",
         PDE_TYPE_REAL, LIVE, 0.01, 10, 0.2, NULL, "Voicing hold threshold", NULL},
    [PDE_PARAM_MIN_F0] = {"min-f0", "Lowest fundamental frequency in Hz", PDE_TYPE_REAL, FIXED, 50,
                          800, 70, NULL, "Lowest pitch", NULL},
    [PDE_PARAM_MAX_F0] = {"max-f0", "Highest fundamental frequency in Hz", PDE_TYPE_REAL, FIXED, 50,
                          800, 420, NULL, "Highest pitch", NULL},
    [PDE_PARAM_GROUP_DELAY_MS] =
        {"group-delay-ms", "Look-ahead in ms; the latency is 32 ms more. Ignored with low-latency",
         PDE_TYPE_REAL, FIXED, 4, 16, 16, NULL, "Group delay", NULL},
    [PDE_PARAM_FIRST_BAND_HZ] = {"first-band-hz", "Centre frequency of the lowest band in Hz",
                                 PDE_TYPE_REAL, FIXED, 50, 1000, 80, NULL, "First band", NULL},
    [PDE_PARAM_ERB_STEP] = {"erb-step", "Distance between bands on the ERB-number scale",
                            PDE_TYPE_REAL, FIXED, 0.25, 1, 0.5, NULL, "Band spacing", NULL},
    [PDE_PARAM_BANDS] = {"bands", "Number of gammatone bands", PDE_TYPE_INTEGER, FIXED, 8,
                         PDE_MAX_BANDS, 47, NULL, "Number of bands", NULL},
    [PDE_PARAM_LOW_LATENCY] = {"low-latency", "Hold no sample for more than 20 ms, for live calls",
                               PDE_TYPE_SWITCH, FIXED, 0, 1, 0, NULL, "Low latency", NULL},
};

const pde_param_info *pde_param_describe(pde_param param)
{
    return (unsigned)param < PDE_PARAM_COUNT ? &params[param] : NULL;
}

struct pde_config pde_params_defaults(int rate)
{
    struct pde_config config = {.rate = rate};
    for (int i = 0; i < PDE_PARAM_COUNT; i++)
        config.value[i] = params[i].default_value;
    return config;
}

pde_status pde_config_new(unsigned sample_rate, pde_config **config)
{
    if (!config)
        return PDE_ERROR_ARGUMENT;
    *config = NULL;
    if (sample_rate < PDE_MIN_SAMPLE_RATE || sample_rate > PDE_MAX_SAMPLE_RATE)
        return PDE_ERROR_SAMPLE_RATE;
    *config = malloc(sizeof **config);
    if (!*config)
        return PDE_ERROR_MEMORY;
    **config = pde_params_defaults((int)sample_rate);
    return PDE_OK;
}

void pde_config_free(pde_config *config)
{
    free(config);
}

pde_status pde_config_set(pde_config *config, pde_param param, double value)
{
    const pde_param_info *info = pde_param_describe(param);
    if (!config)
        return PDE_ERROR_ARGUMENT;
    if (!info)
        return PDE_ERROR_UNKNOWN_PARAM;
    bool in_range = value >= info->minimum && value <= info->maximum; /* false for NaN */
    if (!in_range || (info->type != PDE_TYPE_REAL && value != floor(value)))
        return PDE_ERROR_VALUE;
    config->value[param] = value;
    return PDE_OK;
}

pde_status pde_config_get(const pde_config *config, pde_param param, double *value)
{
    if (!config || !value)
        return PDE_ERROR_ARGUMENT;
    if (!pde_param_describe(param))
        return PDE_ERROR_UNKNOWN_PARAM;
    *value = config->value[param];
    return PDE_OK;
}

static struct pde_framing framing_of(const struct pde_config *config)
{
    return pde_framing_make(config->rate, config->value[PDE_PARAM_LOW_LATENCY] != 0,
                            config->value[PDE_PARAM_GROUP_DELAY_MS]);
}

_Static_assert(PDE_MAX_GROUP_DELAY + PDE_FRAME <= PDE_MAX_DELAY &&
                   PDE_MAX_DELAY * (PDE_MAX_SAMPLE_RATE / PDE_RATE) <= PDE_MAX_DELAY_AT_ANY_RATE,
               "callers size arrays by them");

size_t pde_config_delay(const pde_config *config)
{
    if (!config)
        return 0;
    struct pde_framing framing = framing_of(config);
    return (size_t)pde_framing_delay(&framing);
}

/* The look-ahead, less what decimation takes of it. */
static int filterbank_delay(const struct pde_framing *framing)
{
    int look_ahead = (framing->look_ahead * PDE_RATE + framing->rate / 2) / framing->rate;
    return pde_max_int(look_ahead - pde_decimator_delay(framing->rate), 0);
}

static bool is_default(const struct pde_config *config, pde_param param)
{
    return config->value[param] == params[param].default_value;
}

static pde_status check_combination(const struct pde_config *config, const struct pde_settings *s)
{
    if (config->value[PDE_PARAM_MIN_F0] >= config->value[PDE_PARAM_MAX_F0])
        return PDE_ERROR_F0_RANGE;
    if (pde_filterbank_centre_hz(s, s->bands - 1) >= PDE_RATE / 2.0)
        return PDE_ERROR_BANDS_PAST_NYQUIST;
    if (s->method != PDE_METHOD_NEURAL)
        return PDE_OK;
    if (!is_default(config, PDE_PARAM_FIRST_BAND_HZ) || !is_default(config, PDE_PARAM_ERB_STEP) ||
        !is_default(config, PDE_PARAM_BANDS))
        return PDE_ERROR_NEURAL_FILTERBANK;
    return PDE_OK;
}

pde_status pde_params_resolve(const struct pde_config *config, struct pde_settings *settings)
{
    const double *value = config->value;
    double min_period = PDE_RATE / value[PDE_PARAM_MAX_F0];
    double max_period = PDE_RATE / value[PDE_PARAM_MIN_F0];
    struct pde_framing framing = framing_of(config);
    double hops = (double)pde_framing_narrow_hop(&framing) / PDE_HOP; /* of the paper's */
    bool as_published =
        value[PDE_PARAM_METHOD] != PDE_METHOD_NEURAL && value[PDE_PARAM_SPEECH_GUARD] == 0;
    struct pde_settings resolved = {
        .framing = framing,
        .method = (pde_method)value[PDE_PARAM_METHOD],
        .comb_filter = value[PDE_PARAM_COMB_FILTER] != 0,
        .gain_smoothing = value[PDE_PARAM_GAIN_SMOOTHING] != 0,
        .speech_guard = value[PDE_PARAM_SPEECH_GUARD] != 0,
        .bypass = value[PDE_PARAM_BYPASS] != 0,
        .as_published = as_published,
        .sums_bands = as_published && framing.rate == PDE_RATE && !framing.low_latency,
        .min_gain = (float)pow(10, value[PDE_PARAM_MIN_GAIN_DB] / 20),
        .speech_smoothing = (float)pow(value[PDE_PARAM_SPEECH_SMOOTHING], hops),
        .voiced_speech_smoothing = (float)pow(value[PDE_PARAM_VOICED_SPEECH_SMOOTHING], hops),
        .noise_smoothing = (float)pow(value[PDE_PARAM_NOISE_SMOOTHING], hops),
        .voiced_noise_smoothing = (float)pow(value[PDE_PARAM_VOICED_NOISE_SMOOTHING], hops),
        .fast_noise_smoothing = (float)pow(value[PDE_PARAM_FAST_NOISE_SMOOTHING], hops),
        .floor_smoothing = (float)pow(value[PDE_PARAM_FLOOR_SMOOTHING], hops),
        .floor_onset_ratio = (float)value[PDE_PARAM_FLOOR_ONSET_RATIO],
        .voicing_start_threshold = (float)value[PDE_PARAM_VOICING_START_THRESHOLD],
        .voicing_hold_threshold = (float)value[PDE_PARAM_VOICING_HOLD_THRESHOLD],
        .min_f0 = (float)value[PDE_PARAM_MIN_F0],
        .max_f0 = (float)value[PDE_PARAM_MAX_F0],
        .lags = {(int)lround(min_period), (int)lround(max_period)},
        .group_delay = filterbank_delay(&framing),
        .bands = (int)value[PDE_PARAM_BANDS],
        .first_band_hz = value[PDE_PARAM_FIRST_BAND_HZ],
        .erb_step = value[PDE_PARAM_ERB_STEP],
    };
    pde_status status = check_combination(config, &resolved);
    if (status == PDE_OK)
        *settings = resolved;
    return status;
}
