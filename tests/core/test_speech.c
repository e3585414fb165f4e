/* Real speech with seeded noise, end to end. */
#include "scenes.h"
#include "tap.h"

#include <complex.h>
#include <stdlib.h>

/* The noise stays in the telephone band, so that every rate has the same task. */
static double snr_gain_db(mode m, double snr_db, const setting *settings, size_t count)
{
    audio noise =
        audio_resampled(audio_noise_for(audio_talkers(), snr_db, 1), RATE, (double)m.rate);
    return audio_snr_db(m.speech, enhance(audio_sum(m.speech, noise), settings, count).output) -
           snr_db;
}

static void noisy_speech_gets_cleaner(mode m)
{
    static const double at_0_db[] = {
        [PDE_METHOD_CLASSIC] = 6, [PDE_METHOD_VOICED_ONLY] = 4, [PDE_METHOD_NEURAL] = 7};
    double allowance = m.low_latency ? 0.5 : 0;
    CHECK_ABOVE(snr_gain_db(m, 0, IN_MODE(m, )), at_0_db[m.method] - allowance);
    if (m.method != PDE_METHOD_VOICED_ONLY)
        CHECK_ABOVE(snr_gain_db(m, 10, IN_MODE(m, )),
                    (m.method == PDE_METHOD_NEURAL ? 4 : 2.5) - allowance);
}

static void the_published_method_cleans_speech_too(mode m)
{
    CHECK_ABOVE(snr_gain_db(m, 0,
                            IN_MODE(m, {PDE_PARAM_SPEECH_GUARD, 0}, {PDE_PARAM_MIN_GAIN_DB, -15},
                                    {PDE_PARAM_SPEECH_SMOOTHING, 0.96})),
                m.low_latency ? 4 : 5);
}

static void clean_speech_is_spared(mode m)
{
    CHECK_ABOVE(audio_snr_db(m.speech, enhance(m.speech, IN_MODE(m, )).output), 22);
}

static void min_gain_sets_the_strength(mode m)
{
    audio noise = pink_noise(m, 3 * m.rate, -20, 2);
    for (int db = -6; db >= -18; db -= 6) {
        audio output = enhance(noise, IN_MODE(m, {PDE_PARAM_MIN_GAIN_DB, db})).output;
        CHECK_WITHIN(audio_gain_db(noise, output), db - 1, db + 3);
    }
    audio output = enhance(noise, IN_MODE(m, {PDE_PARAM_MIN_GAIN_DB, -30})).output;
    CHECK_WITHIN(gain_between(m, noise, output, 2, 3), -31, -25);
}

static void no_strength_changes_nothing(mode m)
{
    audio noisy = audio_noisy(between(m, m.speech, 0, 3), 10, 1);
    CHECK_ABOVE(audio_snr_db(noisy, enhance(noisy, IN_MODE(m, {PDE_PARAM_MIN_GAIN_DB, 0})).output),
                30); /* all but the DC filter */
}

static void snr_field_tells_speech_from_noise(mode m)
{
    audio tone = delayed_by(m, 1, vowel(m, 0.5, 140, 0, 0, -21));
    audio snr =
        enhance(audio_sum(tone, audio_white_noise(tone.length, 0.009, 1)), IN_MODE(m, )).snr;
    CHECK_BELOW(snr.at[snr.length * 8 / 15], -3);
    CHECK_NEAR(snr.at[snr.length * 13 / 15], 20, 8);
}

/* A frame holds speech if the 32 ms around it are within 30 dB of the loudest. */
static void speech_probability_tells_speech_from_noise(mode m)
{
    audio clean = delayed_by(m, 1, between(m, m.speech, 0, 6));
    audio probability =
        enhance(with_pink_noise(m, clean, SPEECH_DB - 10), IN_MODE(m, )).speech_probability;
    audio energy = audio_silence(probability.length - 3);
    double loudest = 0;
    for (size_t i = 2; i < energy.length; i++) {
        double centre = ((double)i + 0.5) * (m.low_latency ? 0.010 : 0.016);
        energy.at[i] = (float)audio_energy(between(m, clean, centre - 0.016, centre + 0.016));
        loudest = fmax(loudest, energy.at[i]);
    }
    audio with = audio_slice(audio_copy(energy), 0, 0);
    audio without = audio_slice(audio_copy(energy), 0, 0);
    for (size_t i = 0; i < energy.length; i++) {
        audio *kind = energy.at[i] > loudest / 1000 ? &with : &without;
        kind->at[kind->length++] = probability.at[i];
    }
    double area_under_roc = 0;
    for (size_t i = 0; i < without.length; i++)
        area_under_roc += audio_share_above(with, without.at[i]) / (double)without.length;
    CHECK_ABOVE(area_under_roc, 0.92);
    CHECK_ABOVE(audio_share_above(with, 0.5), 0.75);
    CHECK_BELOW(audio_share_above(without, 0.5), 0.25);
}

/* How deeply the power of `output` swings at the frame rate, as a share of its mean. */
static double buzz_depth(mode m, audio output)
{
    double hop = (m.low_latency ? 0.010 : 0.016) * (double)m.rate;
    double complex swing = 0;
    for (size_t n = 0; n < output.length; n++)
        swing += output.at[n] * output.at[n] * cexp(2 * PI * I * (double)n / hop);
    return 2 * cabs(swing) / audio_energy(output);
}

/* The strength goes down and up by 18 dB twice a second, so that the gains never rest. */
static audio enhance_with_moving_gains(mode m, audio input)
{
    pde_state *state = new_state(IN_MODE(m, ));
    audio output = audio_silence(input.length);
    size_t step = m.rate / 200;
    for (size_t at = 0; at + step <= input.length; at += step) {
        pde_set(state, PDE_PARAM_MIN_GAIN_DB, -9 + 9 * cos(4 * PI * (double)at / (double)m.rate));
        pde_process(state, input.at + at, output.at + at, step);
    }
    pde_free(state);
    return output;
}

static void steady_noise_gains_no_buzz(mode m)
{
    audio noise = audio_white_noise(8 * m.rate, 0.01, 1);
    CHECK_BELOW(buzz_depth(m, enhance_with_moving_gains(m, noise)), 0.05);
    CHECK_BELOW(buzz_depth(m, enhance(noise, IN_MODE(m, {PDE_PARAM_MIN_GAIN_DB, -30})).output),
                0.1);
}

/* The energy within 8 Hz of `hz`, through a Hann window. */
static double energy_near(mode m, audio source, double hz)
{
    audio windowed = audio_copy(source);
    for (size_t n = 0; n < source.length; n++)
        windowed.at[n] *= (float)(1 - cos(2 * PI * (double)n / (double)source.length));
    double energy = 0;
    for (int offset = -8; offset <= 8; offset++) {
        double complex turn = cexp(2 * PI * I * (hz + offset) / (double)m.rate);
        double complex sum = 0;
        for (size_t n = 0; n < source.length; n++)
            sum = sum * turn + windowed.at[n];
        energy += pow(cabs(sum), 2);
    }
    return energy;
}

/* Buzz would show as lines a frame rate away from a harmonic. */
static double lines_db(mode m, audio output, double harmonic_hz)
{
    double frame_hz = m.low_latency ? 100 : 62.5;
    double lines = energy_near(m, output, harmonic_hz - frame_hz) +
                   energy_near(m, output, harmonic_hz + frame_hz);
    return 10 * log10(lines / energy_near(m, output, harmonic_hz));
}

/* Over its first second the vowel passes. Later it may count as noise, and follow the strength. */
static void a_steady_vowel_gains_no_buzz(mode m)
{
    enum { F0 = 237 };
    audio input = with_pink_noise(m, delayed_by(m, 0.5, vowel(m, 4, F0, 0, 0, SPEECH_DB)), -60);
    audio output = enhance_with_moving_gains(m, input);
    CHECK_BELOW(lines_db(m, between(m, output, 0.7, 1.7), 2 * F0), -35);
    CHECK_BELOW(lines_db(m, between(m, output, 3.5, 4.5), 2 * F0), -35);
}

static void portable_kernels_give_the_same_speech(mode m)
{
    audio noisy = audio_noisy(between(m, m.speech, 0, 3), 5, 1);
    audio fastest = enhance(noisy, IN_MODE(m, )).output;
    setenv("PDENHANCE_KERNELS", "portable", 1);
    CHECK_ABOVE(audio_snr_db(fastest, enhance(noisy, IN_MODE(m, )).output), 50);
    unsetenv("PDENHANCE_KERNELS");
}

static void every_live_parameter_acts(void)
{
    audio noisy = audio_noisy(audio_speech("hts2a"), 5, 1);
    audio usual = enhance(noisy, NULL, 0).output;
    for (pde_param param = 0; pde_param_describe(param); param++) {
        const pde_param_info *info = pde_param_describe(param);
        if (!info->live)
            continue;
        double other = info->default_value == info->minimum ? info->maximum : info->minimum;
        audio changed = enhance(noisy, SETTINGS({param, other})).output;
        CHECK(audio_is_finite(changed) && !audio_identical(changed, usual));
    }
}

static void run_all(mode m)
{
    RUN_IN(m, noisy_speech_gets_cleaner);
    if (m.method == PDE_METHOD_CLASSIC)
        RUN_IN(m, the_published_method_cleans_speech_too);
    if (m.method != PDE_METHOD_VOICED_ONLY)
        RUN_IN(m, clean_speech_is_spared);
    RUN_IN(m, min_gain_sets_the_strength);
    RUN_IN(m, no_strength_changes_nothing);
    RUN_IN(m, snr_field_tells_speech_from_noise);
    if (m.method != PDE_METHOD_VOICED_ONLY)
        RUN_IN(m, speech_probability_tells_speech_from_noise);
    RUN_IN(m, steady_noise_gains_no_buzz);
    RUN_IN(m, a_steady_vowel_gains_no_buzz);
    RUN_IN(m, portable_kernels_give_the_same_speech);
}

int main(int argc, char **argv)
{
    for_each_mode(argc, argv, run_all);
    RUN(every_live_parameter_acts);
    return tap_finish();
}
