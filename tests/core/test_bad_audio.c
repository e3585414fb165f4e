/* The output stays finite, and 2 s after a fault it is as good as it would have been without. */
#include "enhance.h"
#include "tap.h"

#include <float.h>

#define FAULT_END (3 * RATE)
#define RECOVERED (FAULT_END + 2 * RATE)
#define PAUSE (RATE / 2)

/* Speech, with a pause right at RECOVERED in which the noise can be measured. */
static audio clean_call(void)
{
    audio talkers = audio_talkers();
    return audio_join(audio_join(audio_slice(talkers, 0, RECOVERED), audio_silence(PAUSE)),
                      audio_slice(talkers, RECOVERED, 3 * RATE));
}

static audio call_noise(void)
{
    return audio_noise_for(clean_call(), 10, 1);
}

static audio healthy_call(void)
{
    return audio_sum(clean_call(), call_noise());
}

static void check_recovery(pde_method method, audio faulty)
{
    audio clean = clean_call();
    enhanced result = enhance(faulty, METHOD(method));
    audio healthy = enhance(healthy_call(), METHOD(method)).output;
    CHECK(audio_is_finite(result.output) && audio_is_finite(result.snr));
    CHECK(audio_is_finite(result.periodicity) && audio_is_finite(result.f0));

    size_t rest = clean.length - RECOVERED;
    clean = audio_slice(clean, RECOVERED, rest);
    healthy = audio_slice(healthy, RECOVERED, rest);
    audio output = audio_slice(result.output, RECOVERED, rest);
    CHECK_ABOVE(audio_snr_db(clean, output) - audio_snr_db(clean, healthy), -0.5);
    CHECK_BELOW(audio_gain_db(audio_slice(healthy, 0, PAUSE), audio_slice(output, 0, PAUSE)), 1.5);
}

/* The call, with the `length` samples before FAULT_END all set to `value`. */
static audio overwritten(size_t length, float value)
{
    audio call = healthy_call();
    for (size_t n = FAULT_END - length; n < FAULT_END; n++)
        call.at[n] = value;
    return call;
}

static void recovers_from_digital_silence(pde_method method)
{
    check_recovery(method, overwritten(FAULT_END, 0));
    check_recovery(method, overwritten(2 * RATE, 0));
    check_recovery(method, overwritten(RATE / 10, 0));
}

static void recovers_from_wild_values(pde_method method)
{
    static const float values[] = {NAN, INFINITY, -INFINITY, 1e30f, -FLT_MAX, 4e9f, 1e4f, 1e-40f};
    for (size_t i = 0; i < COUNT(values); i++) {
        check_recovery(method, overwritten(1, values[i]));
        check_recovery(method, overwritten(RATE / 2, values[i]));
    }
}

static void recovers_from_dc(pde_method method)
{
    static const size_t spans[][2] = {{0, SIZE_MAX}, {FAULT_END, SIZE_MAX}, {RATE, FAULT_END}};
    for (size_t i = 0; i < COUNT(spans); i++) {
        audio call = healthy_call();
        for (size_t n = spans[i][0]; n < spans[i][1] && n < call.length; n++)
            call.at[n] += 0.5f;
        check_recovery(method, call);
    }
}

static void recovers_from_clipping(pde_method method)
{
    audio call = healthy_call();
    for (size_t n = RATE; n < FAULT_END; n++)
        call.at[n] = fmaxf(-1, fminf(1, 100 * call.at[n]));
    check_recovery(method, call);
}

static void recovers_from_steps_in_the_noise(pde_method method)
{
    for (int db = -30; db <= 30; db += 60) {
        audio noise = call_noise();
        for (size_t n = 0; n < FAULT_END; n++)
            noise.at[n] *= powf(10, (float)db / 20);
        check_recovery(method, audio_sum(clean_call(), noise));
    }
}

static void silence_stays_silent(pde_method method)
{
    audio input = audio_join(audio_slice(healthy_call(), 0, RATE), audio_silence(RATE));
    enhanced result = enhance(input, METHOD(method));
    CHECK(audio_energy(audio_slice(result.output, RATE + 700, RATE - 700)) == 0);
    CHECK(result.f0.at[100] == 0 && result.snr.at[100] == -60);
}

/* Fading audio must not leave denormals behind for the next element to slow down on. */
static void no_denormals_come_out(pde_method method)
{
    audio input = healthy_call();
    for (size_t n = 0; n < input.length; n++)
        input.at[n] *= expf(-(float)n / 500);
    audio output = enhance(input, METHOD(method)).output;
    for (size_t n = 0; n < output.length; n++)
        CHECK(output.at[n] == 0 || isnormal(output.at[n]));
}

static void missing_audio_keeps_the_noise_estimate(pde_method method)
{
    audio noise = audio_slice(call_noise(), 0, 2 * RATE);
    audio output = audio_silence(noise.length);
    pde_state *state = new_state(METHOD(method));
    pde_process(state, noise.at, output.at, RATE);
    pde_process(state, NULL, output.at, RATE);
    pde_process(state, noise.at + RATE, output.at, RATE);
    CHECK_BELOW(audio_gain_db(audio_slice(noise, RATE, 2000), audio_slice(output, 383, 2000)), -12);
    pde_free(state);
}

static size_t loudest_moment(audio speech, size_t length)
{
    size_t loudest = 0;
    for (size_t start = 0; start + RATE < speech.length; start += 80)
        if (audio_energy(audio_slice(speech, start, length)) >
            audio_energy(audio_slice(speech, loudest, length)))
            loudest = start;
    return loudest;
}

static void a_stream_that_begins_in_mid_word_keeps_it(pde_method method)
{
    static const char *const names[] = {"hts1a", "hts2a", "big_dog", "morig", "forig"};
    enum { WORD = 1000 };
    for (size_t i = 0; i < COUNT(names); i++) {
        audio speech = audio_speech(names[i]);
        size_t start = loudest_moment(speech, WORD);
        audio input = audio_slice(audio_noisy(speech, 20, i), start, RATE);
        audio output = enhance(input, METHOD(method)).output;
        CHECK_ABOVE(audio_gain_db(audio_slice(input, 0, WORD), audio_slice(output, 0, WORD)), -3);
    }
}

static void level_scales_the_output_and_nothing_else(pde_method method)
{
    static const double factors[] = {0.001, 0.37, 100, 32768};
    audio input = overwritten(RATE / 2, 0);
    enhanced usual = enhance(input, METHOD(method));
    for (size_t i = 0; i < COUNT(factors); i++) {
        enhanced scaled = enhance(audio_scaled(input, factors[i]), METHOD(method));
        CHECK_ABOVE(audio_snr_db(usual.output, audio_scaled(scaled.output, 1 / factors[i])), 70);
        CHECK_ABOVE(audio_snr_db(usual.f0, scaled.f0), 70);
        CHECK_ABOVE(audio_snr_db(usual.snr, scaled.snr), 60);
    }
}

int main(void)
{
    RUN_EACH_METHOD(recovers_from_digital_silence);
    RUN_EACH_METHOD(recovers_from_wild_values);
    RUN_EACH_METHOD(recovers_from_dc);
    RUN_EACH_METHOD(recovers_from_clipping);
    RUN_EACH_METHOD(recovers_from_steps_in_the_noise);
    RUN_EACH_METHOD(silence_stays_silent);
    RUN_EACH_METHOD(no_denormals_come_out);
    RUN_EACH_METHOD(missing_audio_keeps_the_noise_estimate);
    RUN_EACH_METHOD(a_stream_that_begins_in_mid_word_keeps_it);
    RUN_EACH_METHOD(level_scales_the_output_and_nothing_else);
    return tap_finish();
}
