/* The output stays finite, and 2 s after a fault it is as good as it would have been without. */
#include "modes.h"
#include "tap.h"

#include <float.h>

/* In seconds. The speech has a pause right at RECOVERED, in which the noise can be measured. */
#define FAULT_END 3.0
#define RECOVERED 5.0
#define PAUSE 0.5
#define END 8.5

typedef struct {
    mode m;
    audio clean;
    audio noise;
    audio healthy_output;
} call;

static audio noisy_speech(mode m, double seconds)
{
    return audio_noisy(between(m, m.speech, 0, seconds), 10, 1);
}

static call make_call(mode m)
{
    audio clean = audio_join(between(m, m.speech, 0, RECOVERED),
                             delayed_by(m, PAUSE, between(m, m.speech, RECOVERED, END - PAUSE)));
    audio noise = audio_noise_for(clean, 10, 1);
    return (call){m, clean, noise, enhance(audio_sum(clean, noise), IN_MODE(m, )).output};
}

static void check_recovery(call c, audio faulty)
{
    mode m = c.m;
    enhanced result = enhance(faulty, IN_MODE(m, ));
    CHECK(audio_is_finite(result.output) && audio_is_finite(result.snr));
    CHECK(audio_is_finite(result.periodicity) && audio_is_finite(result.f0));
    CHECK(audio_is_finite(result.speech_probability));

    audio clean = between(m, c.clean, RECOVERED, END);
    CHECK_ABOVE(audio_snr_db(clean, between(m, result.output, RECOVERED, END)) -
                    audio_snr_db(clean, between(m, c.healthy_output, RECOVERED, END)),
                -0.5);
    CHECK_BELOW(gain_between(m, c.healthy_output, result.output, RECOVERED, RECOVERED + PAUSE),
                1.5);
}

/* The call, with the `length` samples before FAULT_END all set to `value`. */
static audio overwritten(call c, size_t length, float value)
{
    audio faulty = audio_sum(c.clean, c.noise);
    for (size_t n = 1; n <= length; n++)
        faulty.at[samples_in(c.m, FAULT_END) - n] = value;
    return faulty;
}

static void recovers_from_digital_silence(mode m)
{
    static const double seconds[] = {FAULT_END, 2, 0.1};
    call c = make_call(m);
    for (size_t i = 0; i < COUNT(seconds); i++)
        check_recovery(c, overwritten(c, samples_in(m, seconds[i]), 0));
}

static void recovers_from_wild_values(mode m)
{
    static const float values[] = {NAN, INFINITY, -INFINITY, 1e30f, -FLT_MAX, 4e9f, 1e4f, 1e-40f};
    call c = make_call(m);
    for (size_t i = 0; i < COUNT(values); i++) {
        check_recovery(c, overwritten(c, 1, values[i]));
        check_recovery(c, overwritten(c, m.rate / 2, values[i]));
    }
}

static void recovers_from_dc(mode m)
{
    static const double spans[][2] = {{0, END}, {FAULT_END, END}, {1, FAULT_END}};
    call c = make_call(m);
    for (size_t i = 0; i < COUNT(spans); i++) {
        audio faulty = audio_sum(c.clean, c.noise);
        audio span = between(m, faulty, spans[i][0], spans[i][1]);
        for (size_t n = 0; n < span.length; n++)
            span.at[n] += 0.5f;
        check_recovery(c, faulty);
    }
}

static void recovers_from_clipping(mode m)
{
    call c = make_call(m);
    audio faulty = audio_sum(c.clean, c.noise);
    audio span = between(m, faulty, 1, FAULT_END);
    for (size_t n = 0; n < span.length; n++)
        span.at[n] = fmaxf(-1, fminf(1, 100 * span.at[n]));
    check_recovery(c, faulty);
}

static void recovers_from_steps_in_the_noise(mode m)
{
    call c = make_call(m);
    for (int db = -30; db <= 30; db += 60) {
        audio noise = audio_copy(c.noise);
        for (size_t n = 0; n < samples_in(m, FAULT_END); n++)
            noise.at[n] *= powf(10, (float)db / 20);
        check_recovery(c, audio_sum(c.clean, noise));
    }
}

static void silence_stays_silent(mode m)
{
    enhanced result = enhance(audio_join(noisy_speech(m, 1), audio_silence(m.rate)), IN_MODE(m, ));
    size_t frame = result.f0.length * 4 / 5;
    CHECK(audio_energy(between(m, result.output, 1.09, 2)) == 0);
    CHECK(result.f0.at[frame] == 0 && result.snr.at[frame] == -60);
    CHECK(result.speech_probability.at[frame] == 0);
}

/* Fading audio must not leave denormals behind for the next element to slow down on. */
static void no_denormals_come_out(mode m)
{
    audio input = noisy_speech(m, 7);
    for (size_t n = 0; n < input.length; n++)
        input.at[n] *= expf(-16 * (float)n / (float)m.rate);
    audio output = enhance(input, IN_MODE(m, )).output;
    size_t denormals = 0;
    for (size_t n = 0; n < output.length; n++)
        denormals += output.at[n] != 0 && !isnormal(output.at[n]);
    CHECK(denormals == 0);
}

static void missing_audio_keeps_the_noise_estimate(mode m)
{
    audio noise = audio_noise_for(between(m, m.speech, 0, 2), 10, 1);
    audio output = audio_silence(m.rate);
    pde_state *state = new_state(IN_MODE(m, ));
    pde_process(state, noise.at, output.at, m.rate);
    pde_process(state, NULL, output.at, m.rate);
    pde_process(state, noise.at + m.rate, output.at, m.rate);
    CHECK_BELOW(audio_gain_db(audio_slice(noise, m.rate, m.rate / 4),
                              audio_slice(output, pde_delay(state), m.rate / 4)),
                -12);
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

static void a_stream_that_begins_in_mid_word_keeps_it(mode m)
{
    static const char *const names[] = {"hts1a", "hts2a", "big_dog", "morig", "forig"};
    for (size_t i = 0; i < COUNT(names); i++) {
        audio speech = audio_speech(names[i]);
        audio rest =
            audio_slice(audio_noisy(speech, 20, i), loudest_moment(speech, RATE / 8), RATE);
        audio input = audio_resampled(rest, RATE, (double)m.rate);
        CHECK_ABOVE(gain_between(m, input, enhance(input, IN_MODE(m, )).output, 0, 0.125), -3);
    }
}

static void level_scales_the_output_and_nothing_else(mode m)
{
    static const double factors[] = {0.001, 0.37, 100, 32768};
    audio input = audio_join(noisy_speech(m, 2.5), delayed_by(m, 0.5, noisy_speech(m, 2)));
    enhanced usual = enhance(input, IN_MODE(m, ));
    /* In noise, rounding may tip the network's choice between two equally likely periods. */
    double slack = m.method == PDE_METHOD_NEURAL ? 20 : 0;
    for (size_t i = 0; i < COUNT(factors); i++) {
        enhanced scaled = enhance(audio_scaled(input, factors[i]), IN_MODE(m, ));
        CHECK_ABOVE(audio_snr_db(usual.output, audio_scaled(scaled.output, 1 / factors[i])),
                    70 - slack);
        /* It may also tip a frame on the very edge of voicing. */
        for (size_t frame = 0; slack > 0 && frame < usual.f0.length; frame++)
            if (fabsf(usual.periodicity.at[frame] - 0.5f) < 0.005f)
                scaled.f0.at[frame] = usual.f0.at[frame];
        CHECK_ABOVE(audio_snr_db(usual.f0, scaled.f0), 70);
        CHECK_ABOVE(audio_snr_db(usual.snr, scaled.snr), 60 - slack);
    }
}

static void run_all(mode m)
{
    RUN_IN(m, recovers_from_digital_silence);
    RUN_IN(m, recovers_from_wild_values);
    RUN_IN(m, recovers_from_dc);
    RUN_IN(m, recovers_from_clipping);
    RUN_IN(m, recovers_from_steps_in_the_noise);
    RUN_IN(m, silence_stays_silent);
    RUN_IN(m, no_denormals_come_out);
    RUN_IN(m, missing_audio_keeps_the_noise_estimate);
    RUN_IN(m, a_stream_that_begins_in_mid_word_keeps_it);
    RUN_IN(m, level_scales_the_output_and_nothing_else);
}

int main(int argc, char **argv)
{
    for_each_mode(argc, argv, run_all);
    return tap_finish();
}
