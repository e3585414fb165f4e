/* What lies above the telephone band. */
#include "scenes.h"
#include "tap.h"

#define STRONG \
    { \
        PDE_PARAM_MIN_GAIN_DB, PDE_WIDE_MIN_GAIN_DB \
    }

static double band_gain_db(mode m, audio input, audio output, double low_hz, double high_hz)
{
    double low = low_hz / (double)m.rate;
    double high = high_hz / (double)m.rate;
    return 10 * log10(audio_band_energy(output, low, high) / audio_band_energy(input, low, high));
}

static audio wide_speech(mode m)
{
    audio speech = audio_slice(audio_wide_speech(), 0, (size_t)5 * 16000);
    return at_level(SPEECH_DB, audio_resampled(speech, 16000, (double)m.rate));
}

/* The recording ends at 8 kHz. Its top octave, moved up and 10 dB down, stands in for the rest. */
static audio full_speech(mode m)
{
    audio speech = wide_speech(m);
    if (m.rate < 32000)
        return speech;
    audio low =
        audio_resampled(audio_resampled(speech, (double)m.rate, RATE), RATE, (double)m.rate);
    for (size_t n = 0; n < low.length; n++) {
        double carrier = cos(2 * PI * 17000 * (double)n / (double)m.rate) +
                         cos(2 * PI * 13000 * (double)n / (double)m.rate);
        speech.at[n] += (float)(0.4 * (speech.at[n] - low.at[n]) * carrier);
    }
    return speech;
}

static void clean_speech_has_a_flat_response(mode m)
{
    static const double edges[] = {100,  300,  1000, 2000, 3000, 3500,  3750,  4000,
                                   4250, 4500, 5000, 6000, 7500, 10000, 12000, 14000};
    audio speech = full_speech(m);
    audio output = enhance(speech, IN_MODE(m, STRONG)).output;
    for (size_t i = 1; i < COUNT(edges) && edges[i] < 0.47 * (double)m.rate; i++)
        CHECK_NEAR(band_gain_db(m, speech, output, edges[i - 1], edges[i]), 0,
                   edges[i] > 7500 ? 2 : 1);
}

/* Against the clean speech, whose own dip below 4 kHz rightly gets a lower gain. */
static void noisy_speech_has_no_seam(mode m)
{
    audio speech = wide_speech(m);
    audio output = enhance(with_pink_noise(m, speech, SPEECH_DB - 15), IN_MODE(m, STRONG)).output;
    CHECK_NEAR(band_gain_db(m, speech, output, 3650, 3950),
               band_gain_db(m, speech, output, 4050, 4350), 2.5);
}

/* Of two runs with the noise's sign turned, the speech cancels and the noise that is left stays. */
static double step_in_the_noise_left_db(mode m, audio speech)
{
    audio noise = pink_noise(m, speech.length, SPEECH_DB - 15, 1);
    audio plus = enhance(audio_sum(speech, noise), IN_MODE(m, STRONG)).output;
    audio minus = enhance(audio_sum(speech, audio_scaled(noise, -1)), IN_MODE(m, STRONG)).output;
    audio left = audio_sum(plus, audio_scaled(minus, -1));
    return band_gain_db(m, noise, left, 4050, 4250) - band_gain_db(m, noise, left, 3750, 3950);
}

/* The gains follow the voice's peaks and dips, which move with its speed. A seam does not. */
static void the_noise_that_is_left_has_no_seam(mode m)
{
    audio speech = wide_speech(m);
    double as_recorded = step_in_the_noise_left_db(m, speech);
    double faster = step_in_the_noise_left_db(m, audio_resampled(speech, 11, 10));
    CHECK_NEAR((as_recorded + faster) / 2, 0, 2.5);
}

static void an_s_survives(mode m)
{
    audio s =
        band_noise(m, samples_in(m, 0.15), 4200, fmin(7800, 0.48 * (double)m.rate), SPEECH_DB - 6);
    for (size_t n = 0; n < s.length; n++)
        s.at[n] *= (float)sqrt(sin(PI * (double)n / (double)s.length));
    audio word = audio_join(s, between(m, m.speech, 0.25, 0.8));
    audio words = audio_join(delayed_by(m, 1, word), delayed_by(m, 0.3, word));
    audio input = with_pink_noise(m, words, -50);
    audio output = enhance(input, IN_MODE(m, STRONG)).output;
    CHECK_ABOVE(gain_between(m, words, output, 1, 1.15), -2);
    CHECK_ABOVE(gain_between(m, words, output, 2, 2.15), -2);
}

static void hiss_above_the_speech_is_removed(mode m)
{
    audio speech = delayed_by(m, 0.5, between(m, m.speech, 0, 4));
    audio noisy = audio_sum(speech, audio_white_noise(speech.length, 0.01, 1));
    audio output = enhance(noisy, IN_MODE(m, STRONG)).output;
    double top = 0.48 * (double)m.rate;
    CHECK_BELOW(band_gain_db(m, noisy, output, 4500, 5200), -15);
    CHECK_BELOW(band_gain_db(m, noisy, output, top - 700, top), -15);
}

static void telephone_audio_is_as_good_as_at_8_khz(mode m)
{
    mode narrow = {RATE, m.low_latency, m.method, audio_talkers()};
    audio noisy = audio_noisy(between(narrow, narrow.speech, 0, 6), 5, 1);
    audio output = enhance(audio_resampled(noisy, RATE, (double)m.rate), IN_MODE(m, )).output;
    CHECK_NEAR(audio_snr_db(between(m, m.speech, 0, 6), output),
               audio_snr_db(between(narrow, narrow.speech, 0, 6),
                            enhance(noisy, IN_MODE(narrow, )).output),
               0.5);
}

static void a_beep_above_4_khz_passes(mode m)
{
    audio input = with_pink_noise(m, delayed_by(m, 0.5, sines(m, 2.5, 4700, 0, SPEECH_DB)), -50);
    CHECK_ABOVE(gain_between(m, input, enhance(input, IN_MODE(m, )).output, 0.5, 3), -1);
}

static void run_all(mode m)
{
    if (m.rate == RATE || m.method == PDE_METHOD_VOICED_ONLY)
        return;
    RUN_IN(m, clean_speech_has_a_flat_response);
    RUN_IN(m, noisy_speech_has_no_seam);
    RUN_IN(m, the_noise_that_is_left_has_no_seam);
    RUN_IN(m, an_s_survives);
    RUN_IN(m, hiss_above_the_speech_is_removed);
    RUN_IN(m, telephone_audio_is_as_good_as_at_8_khz);
    RUN_IN(m, a_beep_above_4_khz_passes);
}

int main(int argc, char **argv)
{
    for_each_mode(argc, argv, run_all);
    return tap_finish();
}
