/* A program that knows only the header of 1.0.0, run with today's library. */
#include "tap.h"

#include <string.h>

#ifdef PDE_MAX_SAMPLE_RATE
#error "this is not the released header"
#endif

typedef struct {
    const char *name;
    pde_param param;
    pde_param_type type;
    bool live;
    double minimum;
    double maximum;
    double default_value;
} released_param;

static const released_param released[] = {
    {"method", PDE_PARAM_METHOD, PDE_TYPE_CHOICE, true, 0, 2, PDE_METHOD_CLASSIC},
    {"min-gain-db", PDE_PARAM_MIN_GAIN_DB, PDE_TYPE_REAL, true, -60, 0, -18},
    {"comb-filter", PDE_PARAM_COMB_FILTER, PDE_TYPE_SWITCH, true, 0, 1, 1},
    {"gain-smoothing", PDE_PARAM_GAIN_SMOOTHING, PDE_TYPE_SWITCH, true, 0, 1, 1},
    {"speech-guard", PDE_PARAM_SPEECH_GUARD, PDE_TYPE_SWITCH, true, 0, 1, 1},
    {"bypass", PDE_PARAM_BYPASS, PDE_TYPE_SWITCH, true, 0, 1, 0},
    {"speech-smoothing", PDE_PARAM_SPEECH_SMOOTHING, PDE_TYPE_REAL, true, 0, 1, 0.8},
    {"voiced-speech-smoothing", PDE_PARAM_VOICED_SPEECH_SMOOTHING, PDE_TYPE_REAL, true, 0, 1, 0.8},
    {"noise-smoothing", PDE_PARAM_NOISE_SMOOTHING, PDE_TYPE_REAL, true, 0, 1, 0.9},
    {"voiced-noise-smoothing", PDE_PARAM_VOICED_NOISE_SMOOTHING, PDE_TYPE_REAL, true, 0, 1, 0.9},
    {"fast-noise-smoothing", PDE_PARAM_FAST_NOISE_SMOOTHING, PDE_TYPE_REAL, true, 0, 1, 0.8},
    {"floor-smoothing", PDE_PARAM_FLOOR_SMOOTHING, PDE_TYPE_REAL, true, 0, 1, 0.96},
    {"floor-onset-ratio", PDE_PARAM_FLOOR_ONSET_RATIO, PDE_TYPE_REAL, true, 1, 100, 1.4},
    {"voicing-start-threshold", PDE_PARAM_VOICING_START_THRESHOLD, PDE_TYPE_REAL, true, 0.01, 10,
     0.6},
    {"voicing-hold-threshold", PDE_PARAM_VOICING_HOLD_THRESHOLD, PDE_TYPE_REAL, true, 0.01, 10,
     0.2},
    {"min-f0", PDE_PARAM_MIN_F0, PDE_TYPE_REAL, false, 50, 800, 70},
    {"max-f0", PDE_PARAM_MAX_F0, PDE_TYPE_REAL, false, 50, 800, 420},
    {"group-delay-ms", PDE_PARAM_GROUP_DELAY_MS, PDE_TYPE_REAL, false, 4, 16, 16},
    {"first-band-hz", PDE_PARAM_FIRST_BAND_HZ, PDE_TYPE_REAL, false, 50, 1000, 80},
    {"erb-step", PDE_PARAM_ERB_STEP, PDE_TYPE_REAL, false, 0.25, 1, 0.5},
    {"bands", PDE_PARAM_BANDS, PDE_TYPE_INTEGER, false, 8, 64, 47},
};

static void parameters_keep_their_numbers_names_and_defaults(void)
{
    pde_config *config;
    CHECK(pde_config_new(8000, &config) == PDE_OK);
    for (size_t i = 0; i < COUNT(released); i++) {
        const released_param *then = &released[i];
        const pde_param_info *now = pde_param_describe(then->param);
        CHECK(strcmp(now->name, then->name) == 0 && now->type == then->type);
        CHECK(now->live >= then->live);
        CHECK(now->minimum <= then->minimum && now->maximum >= then->maximum);
        double value = NAN;
        CHECK(pde_config_get(config, then->param, &value) == PDE_OK);
        CHECK(value == then->default_value && value == now->default_value);
    }
    pde_config_free(config);

    const char *const *methods = pde_param_describe(PDE_PARAM_METHOD)->choices;
    CHECK(strcmp(methods[PDE_METHOD_CLASSIC], "classic") == 0);
    CHECK(strcmp(methods[PDE_METHOD_VOICED_ONLY], "voiced-only") == 0);
    CHECK(strcmp(methods[PDE_METHOD_NEURAL], "neural") == 0);
}

static pde_status try_new(pde_method method, pde_param param, double value, pde_state **state)
{
    pde_config *config;
    pde_config_new(8000, &config);
    pde_config_set(config, PDE_PARAM_METHOD, method);
    pde_status status = pde_config_set(config, param, value);
    if (status == PDE_OK)
        status = pde_new(config, state);
    if (status == PDE_OK)
        CHECK(pde_delay(*state) == pde_config_delay(config));
    pde_config_free(config);
    return status;
}

static void errors_keep_their_numbers(void)
{
    pde_config *config;
    pde_state *state;
    CHECK(pde_config_new(8000, NULL) == PDE_ERROR_ARGUMENT);
    CHECK(pde_config_new(1, &config) == PDE_ERROR_SAMPLE_RATE);
    CHECK(try_new(PDE_METHOD_CLASSIC, (pde_param)1000, 0, &state) == PDE_ERROR_UNKNOWN_PARAM);
    CHECK(try_new(PDE_METHOD_CLASSIC, PDE_PARAM_BANDS, 8.5, &state) == PDE_ERROR_VALUE);
    CHECK(try_new(PDE_METHOD_CLASSIC, PDE_PARAM_MIN_F0, 500, &state) == PDE_ERROR_F0_RANGE);
    CHECK(try_new(PDE_METHOD_CLASSIC, PDE_PARAM_BANDS, 64, &state) == PDE_ERROR_BANDS_PAST_NYQUIST);
    CHECK(try_new(PDE_METHOD_NEURAL, PDE_PARAM_BANDS, 20, &state) == PDE_ERROR_NEURAL_FILTERBANK);
    CHECK(strstr(pde_status_text(PDE_ERROR_KERNELS), "PDENHANCE_KERNELS") != NULL);
    CHECK(strncmp(pde_version(), "1.", 2) == 0);
}

typedef struct {
    uint64_t described;
    size_t voiced;
} tally;

static void on_frame(const pde_frame *frame, void *user_data)
{
    tally *seen = user_data;
    CHECK(frame->position == seen->described && frame->length == 128);
    CHECK(frame->voiced ? frame->f0 >= 70 && frame->f0 <= 420 : frame->f0 == 0);
    CHECK_NEAR(frame->p0 * frame->f0, frame->voiced, 1e-9);
    CHECK_WITHIN(frame->periodicity, 0, 1);
    CHECK_WITHIN(frame->snr, -60, 60);
    seen->described += frame->length;
    seen->voiced += frame->voiced;
}

static audio run_to_the_end(pde_state *state, audio input)
{
    audio output = audio_silence(input.length + PDE_MAX_DELAY);
    CHECK(pde_process(state, input.at, output.at, input.length) == PDE_OK);
    CHECK(pde_drain(state, output.at + input.length) == PDE_OK);
    return audio_slice(output, pde_delay(state), input.length);
}

static void speech_is_enhanced_and_described(pde_method method)
{
    audio clean = audio_slice(audio_talkers(), 0, 4 * RATE);
    audio noisy = audio_noisy(clean, 0, 1);
    pde_state *state = NULL;
    CHECK(try_new(method, PDE_PARAM_MIN_GAIN_DB, -20, &state) == PDE_OK);
    CHECK(pde_delay(state) == PDE_MAX_DELAY - 1 && pde_kernels_name(state)[0] != '\0');

    tally seen = {0};
    pde_set_frame_callback(state, on_frame, &seen);
    CHECK_ABOVE(audio_snr_db(clean, run_to_the_end(state, noisy)), 3);
    CHECK(seen.described == noisy.length && seen.voiced > 20);

    pde_set_frame_callback(state, NULL, NULL);
    pde_reset(state);
    CHECK(pde_set(state, PDE_PARAM_MIN_F0, 80) == PDE_ERROR_NOT_LIVE);
    CHECK(pde_set(state, PDE_PARAM_BYPASS, 1) == PDE_OK);
    CHECK(audio_identical(run_to_the_end(state, noisy), noisy));
    pde_free(state);
}

int main(void)
{
    RUN(parameters_keep_their_numbers_names_and_defaults);
    RUN(errors_keep_their_numbers);
    RUN_EACH_METHOD(speech_is_enhanced_and_described);
    return tap_finish();
}
