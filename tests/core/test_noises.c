/* Noises that do not keep still, or that pass for a voice. */
#include "scenes.h"
#include "tap.h"

static double gain_in(mode m, audio input, double start, double end)
{
    return gain_between(m, input, enhance(input, IN_MODE(m, )).output, start, end);
}

/* Of 1.1 s of noise, from `settling` seconds after `quiet` ends. The mean of two draws, since
 * the first frames of one may pass for a word. */
static double noise_gain_after(mode m, audio quiet, double settling)
{
    double start = (double)quiet.length / (double)m.rate + settling;
    double sum = 0;
    for (uint64_t seed = 5; seed <= 6; seed++) {
        audio input = audio_join(quiet, pink_noise(m, samples_in(m, 1.2), -40, seed));
        sum += gain_in(m, input, start, start + 1.09);
    }
    return sum / 2;
}

static audio after_noise(mode m, audio mute)
{
    return audio_join(pink_noise(m, 2 * m.rate, -40, 4), mute);
}

static void digital_silence_teaches_nothing(mode m)
{
    /* Zero, A-law's two smallest values, and a converter's offset. */
    static const float idle_values[] = {0, 8.0f / 32768, -8.0f / 32768, 0.002f};
    for (size_t i = 0; i < COUNT(idle_values); i++) {
        audio mute = audio_silence(2 * m.rate);
        for (size_t n = 0; n < mute.length; n++)
            mute.at[n] = idle_values[i];
        CHECK_BELOW(noise_gain_after(m, between(m, mute, 0, 0.2), 0.1), -16);
        CHECK_BELOW(noise_gain_after(m, after_noise(m, mute), 0), -16);
    }
}

/* Though it is flat in parts, like silence, and begins like a note. */
static void a_clipped_hum_is_noise(mode m)
{
    for (size_t hz = 50; hz <= 60; hz += 5) {
        audio hum = audio_silence(4 * m.rate);
        for (size_t n = 0; n < hum.length; n++)
            hum.at[n] = 2 * n * hz / m.rate % 2 ? 0.05f : -0.05f;
        CHECK_BELOW(gain_in(m, audio_join(pink_noise(m, m.rate, -66, 1), hum), 4, 4.9), -12);
    }
}

/* Its pulses are so far apart that the network's tracker strays between them. */
static void a_low_sawtooth_is_noise(mode m)
{
    static const double pitches[] = {50, 57.5, 60.5};
    for (size_t i = 0; i < COUNT(pitches); i++) {
        audio hum = audio_silence(4 * m.rate);
        for (size_t n = 0; n < hum.length; n++)
            hum.at[n] = (float)(0.1 * (fmod((double)n * pitches[i] / (double)m.rate, 1) - 0.5));
        CHECK_BELOW(gain_in(m, audio_join(pink_noise(m, m.rate, -66, 1), hum), 4, 4.9), -12);
    }
}

/* The network's tracker cannot settle on its octave. */
static void a_dull_hum_is_noise(mode m)
{
    audio hum = audio_silence(5 * m.rate);
    for (size_t n = 0; n < hum.length; n++) {
        double sine = 0.25 * sin(2 * PI * 120 * (double)n / (double)m.rate);
        hum.at[n] = (float)fmax(-0.05, fmin(sine, 0.05));
    }
    CHECK_BELOW(gain_in(m, audio_join(pink_noise(m, m.rate, -66, 1), hum), 5, 5.9), -12);
}

/* At low latency the tracker is all but lost in it. */
static void a_triangle_hum_is_noise(mode m)
{
    audio hum = audio_silence(4 * m.rate);
    for (size_t n = 0; n < hum.length; n++) {
        double phase = 2 * PI * 120 * (double)n / (double)m.rate;
        for (int harmonic = 1; harmonic * 120 < 3800; harmonic += 2)
            hum.at[n] += (float)(0.056 * cos(harmonic * phase) / (harmonic * harmonic));
    }
    CHECK_BELOW(gain_in(m, audio_join(pink_noise(m, m.rate, -66, 1), hum), 4, 4.9), -12);
}

static void a_squelch_or_a_fade_teaches_nothing(mode m)
{
    size_t length = 2 * m.rate;
    audio fade = pink_noise(m, length, -40, 1);
    for (size_t n = 0; n < length; n++)
        fade.at[n] *= (float)pow(1000, fabs(2.0 * (double)n / (double)length - 1) - 1);
    audio dither = audio_white_noise(length, 2e-5, 2);
    const audio mutes[] = {dither, pink_noise(m, length, -60, 3), fade};
    for (size_t i = 0; i < COUNT(mutes); i++)
        CHECK_BELOW(noise_gain_after(m, after_noise(m, mutes[i]), 0), -12);
    CHECK_BELOW(noise_gain_after(m, between(m, dither, 0, 0.2), 0.1), -12);
}

static audio gated(mode m, audio source, double gap_seconds, double depth)
{
    audio result = audio_copy(source);
    for (size_t n = 0; n < result.length; n++)
        if ((n + m.rate * 3 / 4) % m.rate < samples_in(m, gap_seconds))
            result.at[n] *= (float)depth;
    return result;
}

/* A gap each second costs little more than the audio that it takes. */
static void check_gaps(mode m, double shorter, double longer, double depth, double cost_db)
{
    audio clean = delayed_by(m, 1.5, between(m, m.speech, 0, 4));
    audio noisy = with_pink_noise(m, clean, SPEECH_DB - 5);
    audio unbroken = enhance(noisy, IN_MODE(m, )).output;
    for (int i = 0; i < 2; i++) {
        double seconds = i ? longer : shorter;
        audio wanted = gated(m, clean, seconds, depth);
        audio output = enhance(gated(m, noisy, seconds, depth), IN_MODE(m, )).output;
        CHECK_ABOVE(audio_snr_db(wanted, output),
                    audio_snr_db(wanted, gated(m, unbroken, seconds, depth)) - cost_db);
    }
}

static void dropouts_cost_little(mode m)
{
    check_gaps(m, 0.02, 0.06, 0, 1);
}

static void dips_cost_little(mode m)
{
    check_gaps(m, 0.06, 0.2, 0.005, m.method == PDE_METHOD_NEURAL ? 2.5 : 1);
}

/* The noise runs alone for 3 s, and then under speech. */
static void check_removal(mode m, audio (*make)(mode, size_t, double, uint64_t), double alone_db,
                          double snr_gain_db)
{
    audio clean = delayed_by(m, 3, between(m, m.speech, 0, 6));
    audio noise = with_pink_noise(m, make(m, clean.length, SPEECH_DB - 8, 1), -66);
    audio noisy = audio_sum(clean, noise);
    audio output = enhance(noisy, IN_MODE(m, )).output;
    CHECK_BELOW(gain_between(m, noisy, output, 1.5, 3), alone_db);
    clean = between(m, clean, 3, 9);
    CHECK_ABOVE(audio_snr_db(clean, between(m, output, 3, 9)) -
                    audio_snr_db(clean, between(m, noisy, 3, 9)),
                snr_gain_db);
}

static void typing_is_removed(mode m)
{
    check_removal(m, typing, m.method == PDE_METHOD_NEURAL ? -10 : -8, 1.5);
}

static void wind_is_removed(mode m)
{
    check_removal(m, wind, -10, 2);
}

static void a_loud_burst_is_cut_short(mode m)
{
    audio noise = pink_noise(m, samples_in(m, 4), -56, 1);
    audio burst = between(m, noise, 3, 4);
    for (size_t n = 0; n < burst.length; n++)
        burst.at[n] *= 20;
    noise = audio_sum(noise, audio_join(between(m, m.speech, 0, 2.5),
                                        audio_silence(noise.length - samples_in(m, 2.5))));
    CHECK_BELOW(gain_in(m, noise, 3.4, 4), -12);
}

static void mains_buzz_is_noise(mode m)
{
    /* Hz, and its start. */
    static const double buzzes[][2] = {{120, 0}, {100, 1}, {60, 0}, {55, 1},
                                       {150, 1}, {135, 1}, {300, 1}};
    for (size_t i = 0; i < COUNT(buzzes); i++) {
        double start = buzzes[i][1];
        audio buzz = delayed_by(m, start, vowel(m, 4.5, buzzes[i][0], 3e-4, 0.2, -36));
        audio input = with_pink_noise(m, buzz, -66);
        enhanced result = enhance(input, IN_MODE(m, ));
        CHECK_BELOW(gain_between(m, input, result.output, start + 3, start + 4.5), -15);
        audio f0 = audio_slice(result.f0, result.f0.length * 3 / 4, result.f0.length / 4);
        CHECK_BELOW(audio_share_above(f0, 0), 0.05);
    }
}

static void buzz_is_learned_under_speech(mode m)
{
    audio speech = audio_join(between(m, m.speech, 0.2, 5.2), audio_silence(samples_in(m, 1)));
    audio input = with_pink_noise(m, audio_sum(speech, vowel(m, 6, 100, 0, 0, -38)), -66);
    CHECK_BELOW(gain_in(m, input, 5.3, 6), -12);
}

static void run_all(mode m)
{
    if (m.method == PDE_METHOD_VOICED_ONLY)
        return;
    RUN_IN(m, digital_silence_teaches_nothing);
    RUN_IN(m, a_clipped_hum_is_noise);
    RUN_IN(m, a_low_sawtooth_is_noise);
    RUN_IN(m, a_dull_hum_is_noise);
    RUN_IN(m, a_triangle_hum_is_noise);
    RUN_IN(m, dropouts_cost_little);
    RUN_IN(m, typing_is_removed);
    RUN_IN(m, wind_is_removed);
    RUN_IN(m, mains_buzz_is_noise);
    RUN_IN(m, buzz_is_learned_under_speech);
    RUN_IN(m, a_squelch_or_a_fade_teaches_nothing);
    RUN_IN(m, dips_cost_little);
    RUN_IN(m, a_loud_burst_is_cut_short);
}

int main(int argc, char **argv)
{
    for_each_mode(argc, argv, run_all);
    return tap_finish();
}
