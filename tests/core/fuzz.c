/* A libFuzzer target: the input is a configuration, then a script of calls and their samples. */
#include "pdenhance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SAMPLES = 1024 };

typedef struct {
    const uint8_t *at;
    size_t left;
} script;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool promise)
{
    if (!promise)
        abort();
}

/* Gives zeros once the script runs out. */
static void take(script *from, void *to, size_t size)
{
    size_t there = size < from->left ? size : from->left;
    memset(to, 0, size);
    memcpy(to, from->at, there);
    from->at += there;
    from->left -= there;
}

static unsigned take_byte(script *from)
{
    uint8_t byte;
    take(from, &byte, 1);
    return byte;
}

/* Mostly a value in range, so that the fuzzer gets past the checks. Never bypass, which would let
 * bad samples through on purpose. */
static double take_setting(script *from, pde_param *param)
{
    *param = (pde_param)(take_byte(from) % 24);
    const pde_param_info *info = pde_param_describe(*param);
    unsigned step = take_byte(from);
    double value = 0;
    if (*param == PDE_PARAM_BYPASS)
        return value;
    if (!info || step == 255) {
        take(from, &value, sizeof value);
        return value;
    }
    value = info->minimum + (info->maximum - info->minimum) * step / 254;
    return info->type == PDE_TYPE_REAL ? value : round(value);
}

/* Raw bit patterns, or a repeated snippet at any level. */
static void take_samples(script *from, float *samples, size_t count)
{
    size_t period = take_byte(from);
    if (period == 0) {
        take(from, samples, count * sizeof(float));
        return;
    }
    int8_t snippet[256];
    int exponent = (int)take_byte(from) / 2 - 90;
    take(from, snippet, period);
    for (size_t n = 0; n < count; n++)
        samples[n] = ldexpf(snippet[n % period], exponent);
}

static void check_frame(const pde_frame *frame, void *user_data)
{
    (void)user_data;
    require(frame->periodicity >= 0 && frame->periodicity <= 1);
    require(frame->snr >= -60 && frame->snr <= 60);
    require(frame->voiced ? frame->f0 >= 50 && frame->f0 <= 800 : frame->f0 == 0);
}

static void run_step(script *from, pde_state *state)
{
    float samples[MOST_SAMPLES];
    unsigned action = take_byte(from) % 8;
    size_t count = 4 * take_byte(from) + action % 4;
    pde_param param;
    if (action == 0) {
        double value = take_setting(from, &param);
        pde_set(state, param, value);
        return;
    }
    if (action == 1) {
        pde_reset(state);
        return;
    }
    if (action == 2) {
        count = pde_delay(state);
        require(pde_drain(state, samples) == PDE_OK);
    } else {
        take_samples(from, samples, count);
        require(pde_process(state, action == 3 ? NULL : samples, samples, count) == PDE_OK);
    }
    for (size_t n = 0; n < count; n++)
        require(isfinite(samples[n]));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    script from = {data, size};
    pde_config *config;
    require(pde_config_new(8000, &config) == PDE_OK);
    for (unsigned settings = take_byte(&from) % 8; settings > 0; settings--) {
        pde_param param;
        double value = take_setting(&from, &param);
        pde_config_set(config, param, value);
    }
    pde_state *state;
    if (pde_new(config, &state) == PDE_OK) {
        pde_set_frame_callback(state, check_frame, NULL);
        while (from.left > 0)
            run_step(&from, state);
    }
    pde_free(state);
    pde_config_free(config);
    return 0;
}
