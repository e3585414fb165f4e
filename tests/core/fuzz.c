/* A libFuzzer target: the input is a rate and a configuration, then a script of calls
 * and their samples. */
#include "pdenhance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SAMPLES = 12 * 1024 }; /* 128 ms at the highest rate */
_Static_assert(MOST_SAMPLES >= PDE_MAX_DELAY_AT_ANY_RATE, "a drain must fit");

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

/* Mostly a common one, else any from a little below the range to a little above. */
static unsigned take_rate(script *from)
{
    static const unsigned common[] = {8000, 8000, 11025, 16000, 44100, 48000, 96000};
    unsigned choice = take_byte(from) % 8;
    if (choice < sizeof common / sizeof *common)
        return common[choice];
    uint32_t any = 0;
    take(from, &any, 3);
    return PDE_MIN_SAMPLE_RATE - 10 + any % (PDE_MAX_SAMPLE_RATE - PDE_MIN_SAMPLE_RATE + 20);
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
    const unsigned *rate = user_data;
    require(frame->length > 0 && frame->length <= *rate * 16 / 1000 + 1);
    require(frame->speech_probability >= 0 && frame->speech_probability <= 1);
    require(frame->periodicity >= 0 && frame->periodicity <= 1);
    require(frame->snr >= -60 && frame->snr <= 60);
    require(frame->voiced ? frame->f0 >= 50 && frame->f0 <= 800 : frame->f0 == 0);
}

static void run_step(script *from, pde_state *state, unsigned rate)
{
    static float samples[MOST_SAMPLES];
    unsigned action = take_byte(from) % 8;
    size_t count = 4 * take_byte(from) * (rate / PDE_MIN_SAMPLE_RATE) + action % 4;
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
    unsigned rate = take_rate(&from);
    bool in_range = rate >= PDE_MIN_SAMPLE_RATE && rate <= PDE_MAX_SAMPLE_RATE;
    require((pde_config_new(rate, &config) == PDE_OK) == in_range);
    if (!in_range)
        return 0;
    unsigned mode = take_byte(&from);
    require(pde_config_set(config, PDE_PARAM_LOW_LATENCY, mode % 2) == PDE_OK);
    require(pde_config_set(config, PDE_PARAM_METHOD, (mode >> 1) % 3) == PDE_OK);
    for (unsigned settings = take_byte(&from) % 8; settings > 0; settings--) {
        pde_param param;
        double value = take_setting(&from, &param);
        pde_config_set(config, param, value);
    }
    pde_state *state;
    if (pde_new(config, &state) == PDE_OK) {
        pde_set_frame_callback(state, check_frame, &rate);
        while (from.left > 0)
            run_step(&from, state, rate);
    }
    pde_free(state);
    pde_config_free(config);
    return 0;
}
