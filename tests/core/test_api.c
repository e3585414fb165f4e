/* The promises of pdenhance.h. */
#include "enhance.h"
#include "tap.h"

#include <fenv.h>
#include <stdlib.h>
#include <string.h>

static audio test_input(void)
{
    return audio_noisy(audio_slice(audio_speech("hts1a"), 0, RATE + 1), 10, 1);
}

static pde_status status_of(const setting *settings, size_t count)
{
    pde_state *state;
    pde_status status = try_new_state(settings, count, &state);
    CHECK((state != NULL) == (status == PDE_OK));
    pde_free(state);
    return status;
}

static void parameters_keep_to_their_ranges(void)
{
    pde_config *config;
    CHECK(pde_config_new(7999, &config) == PDE_ERROR_SAMPLE_RATE && !config);
    CHECK(pde_config_new(96001, &config) == PDE_ERROR_SAMPLE_RATE && !config);
    CHECK(strstr(pde_status_text(PDE_ERROR_SAMPLE_RATE), "8000 to 96000"));
    CHECK(pde_config_new(8000, &config) == PDE_OK);
    pde_param param = 0;
    double value;
    for (; pde_param_describe(param); param++) {
        const pde_param_info *info = pde_param_describe(param);
        CHECK(pde_config_set(config, param, info->minimum - 1) == PDE_ERROR_VALUE);
        CHECK(pde_config_set(config, param, info->maximum + 1) == PDE_ERROR_VALUE);
        CHECK(pde_config_set(config, param, NAN) == PDE_ERROR_VALUE);
        CHECK(pde_config_get(config, param, &value) == PDE_OK && value == info->default_value);
        CHECK(pde_config_set(config, param, info->default_value) == PDE_OK);
    }
    CHECK(pde_config_set(config, param, 0) == PDE_ERROR_UNKNOWN_PARAM);
    CHECK(pde_config_get(config, param, &value) == PDE_ERROR_UNKNOWN_PARAM);
    CHECK(pde_config_set(config, PDE_PARAM_BANDS, 20.5) == PDE_ERROR_VALUE);
    pde_config_free(config);
}

static void impossible_combinations_are_refused(void)
{
    const setting neural = {PDE_PARAM_METHOD, PDE_METHOD_NEURAL};
    CHECK(status_of(SETTINGS({PDE_PARAM_MIN_F0, 500})) == PDE_ERROR_F0_RANGE);
    CHECK(status_of(SETTINGS({PDE_PARAM_MIN_F0, 500}, {PDE_PARAM_MAX_F0, 600})) == PDE_OK);
    CHECK(status_of(SETTINGS({PDE_PARAM_BANDS, 49})) == PDE_OK);
    CHECK(status_of(SETTINGS({PDE_PARAM_BANDS, 50})) == PDE_ERROR_BANDS_PAST_NYQUIST);
    CHECK(status_of(SETTINGS(neural, {PDE_PARAM_BANDS, 46})) == PDE_ERROR_NEURAL_FILTERBANK);
    CHECK(status_of(SETTINGS(neural, {PDE_PARAM_MIN_F0, 500}, {PDE_PARAM_MAX_F0, 600})) == PDE_OK);
}

static void a_refused_change_changes_nothing(void)
{
    pde_state *state = new_state(SETTINGS({PDE_PARAM_BANDS, 40}));
    CHECK(pde_set(state, PDE_PARAM_BANDS, 47) == PDE_ERROR_NOT_LIVE);
    CHECK(pde_set(state, PDE_PARAM_METHOD, PDE_METHOD_NEURAL) == PDE_ERROR_NEURAL_FILTERBANK);
    CHECK(pde_set(state, PDE_PARAM_MIN_GAIN_DB, 3) == PDE_ERROR_VALUE);
    CHECK(audio_identical(enhance_with(state, test_input()).output,
                          enhance(test_input(), SETTINGS({PDE_PARAM_BANDS, 40})).output));
    pde_free(state);
}

static void null_pointers_are_errors(void)
{
    pde_state *state = new_state(NULL, 0);
    float sample = 0;
    CHECK(pde_process(NULL, &sample, &sample, 1) == PDE_ERROR_ARGUMENT);
    CHECK(pde_process(state, &sample, NULL, 1) == PDE_ERROR_ARGUMENT);
    CHECK(pde_process(state, NULL, NULL, 0) == PDE_OK);
    CHECK(pde_drain(state, NULL) == PDE_ERROR_ARGUMENT);
    CHECK(pde_set(NULL, PDE_PARAM_BYPASS, 1) == PDE_ERROR_ARGUMENT);
    pde_free(state);
    CHECK(pde_new(NULL, &state) == PDE_ERROR_ARGUMENT && !state);
    CHECK(pde_config_new(8000, NULL) == PDE_ERROR_ARGUMENT);
}

static void the_environment_can_force_slower_kernels(void)
{
    setenv("PDENHANCE_KERNELS", "portable", 1);
    pde_state *state = new_state(NULL, 0);
    CHECK(strcmp(pde_kernels_name(state), "portable") == 0);
    pde_free(state);
    setenv("PDENHANCE_KERNELS", "mmx", 1);
    CHECK(status_of(NULL, 0) == PDE_ERROR_KERNELS);
    unsetenv("PDENHANCE_KERNELS");
}

static void output_is_aligned_at_every_group_delay(pde_method method)
{
    audio input = test_input();
    for (int samples = 32; samples <= 128; samples += 16) {
        const setting chosen[] = {{PDE_PARAM_METHOD, method},
                                  {PDE_PARAM_GROUP_DELAY_MS, samples / 8.0},
                                  {PDE_PARAM_BYPASS, 1}};
        CHECK(audio_lag(input, enhance(input, chosen, 2).output, 200) == 0);
        CHECK(audio_identical(input, enhance(input, chosen, 3).output));
    }
}

static void reset_forgets_and_drain_remembers(pde_method method)
{
    audio input = test_input();
    pde_state *state = new_state(METHOD(method));
    audio first = enhance_with(state, input).output;
    CHECK(!audio_identical(first, enhance_with(state, input).output));
    pde_process(state, input.at, audio_silence(1000).at, 1000);
    pde_reset(state);
    CHECK(audio_identical(first, enhance_with(state, input).output));
    pde_free(state);
}

static void callers_float_mode_neither_matters_nor_changes(pde_method method)
{
    audio input = test_input();
    audio expected = enhance(input, METHOD(method)).output;
    pde_state *state = new_state(METHOD(method));
    fesetround(FE_UPWARD);
    audio output = enhance_with(state, input).output;
    volatile float denormal = 1e-40f;
    volatile float one = 1;
    CHECK(denormal * one > 0);
    CHECK(one + 1e-10f > one);
    fesetround(FE_TONEAREST);
    CHECK(audio_identical(output, expected));
    pde_free(state);
}

int main(void)
{
    RUN(parameters_keep_to_their_ranges);
    RUN(impossible_combinations_are_refused);
    RUN(a_refused_change_changes_nothing);
    RUN(null_pointers_are_errors);
    RUN_EACH_METHOD(output_is_aligned_at_every_group_delay);
    RUN_EACH_METHOD(reset_forgets_and_drain_remembers);
    RUN_EACH_METHOD(callers_float_mode_neither_matters_nor_changes);
    RUN(the_environment_can_force_slower_kernels);
    return tap_finish();
}
