#include "scenes.h"

#include <math.h>

static double radians(mode m, double hz)
{
    return 2 * PI * hz / (double)m.rate;
}

static audio low_passed(mode m, audio source, double hz)
{
    audio result = audio_silence(source.length);
    double share = 1 - exp(-radians(m, hz));
    double state = 0;
    for (size_t n = 0; n < source.length; n++) {
        state += share * (source.at[n] - state);
        result.at[n] = (float)state;
    }
    return result;
}

audio at_level(double db, audio source)
{
    return audio_scaled(source,
                        sqrt(pow(10, db / 10) * (double)source.length / audio_energy(source)));
}

audio pink_noise(mode m, size_t length, double db, uint64_t seed)
{
    audio white = audio_white_noise(length, 1, seed);
    audio pink = low_passed(m, white, 100);
    for (int corner = 600; corner < 4000; corner *= 6)
        pink = audio_sum(pink, audio_scaled(low_passed(m, white, corner), sqrt(100.0 / corner)));
    return at_level(db, pink);
}

audio with_pink_noise(mode m, audio source, double db)
{
    return audio_sum(source, pink_noise(m, source.length, db, source.length));
}

audio band_noise(mode m, size_t length, double low_hz, double high_hz, double db)
{
    /* Noise as wide as half the band, on two carriers in quadrature at its centre. */
    double width = high_hz - low_hz;
    size_t count = (size_t)((double)length * width / (double)m.rate) + 2;
    audio real = audio_resampled(audio_white_noise(count, 1, 1), width, (double)m.rate);
    audio imaginary = audio_resampled(audio_white_noise(count, 1, 2), width, (double)m.rate);
    double step = radians(m, low_hz + width / 2);
    for (size_t n = 0; n < length; n++)
        real.at[n] =
            (float)(real.at[n] * cos(step * (double)n) + imaginary.at[n] * sin(step * (double)n));
    return at_level(db, audio_slice(real, 0, length));
}

audio sines(mode m, double seconds, double first_hz, double second_hz, double db)
{
    audio tone = audio_silence(samples_in(m, seconds));
    for (size_t n = 0; n < tone.length; n++)
        tone.at[n] =
            (float)(sin(radians(m, first_hz) * (double)n) + sin(radians(m, second_hz) * (double)n));
    return at_level(db, tone);
}

audio vowel(mode m, double seconds, double f0, double waver, double waver_hz, double db)
{
    enum { STEPS = 4096 };
    audio cycle = audio_silence(STEPS + 1);
    random_source random = {(uint64_t)f0};
    for (int harmonic = 1; harmonic * f0 < 3600; harmonic++) {
        double start = random_uniform(&random);
        for (int i = 0; i <= STEPS; i++)
            cycle.at[i] += (float)(sin(2 * PI * (start + (double)harmonic * i / STEPS)) / harmonic);
    }
    audio voice = audio_silence(samples_in(m, seconds));
    double turns = 0;
    for (size_t n = 0; n < voice.length; n++) {
        turns += f0 / (double)m.rate * (1 + waver * sin(radians(m, waver_hz) * (double)n));
        double place = STEPS * (turns - floor(turns));
        const float *below = &cycle.at[(int)place];
        voice.at[n] = (float)(below[0] + (place - (int)place) * (below[1] - below[0]));
    }
    return at_level(db, voice);
}

audio typing(mode m, size_t length, double db, uint64_t seed)
{
    random_source random = {seed};
    audio keys = audio_silence(length);
    double hiss = sqrt((double)m.rate / RATE); /* the same per hertz at every rate */
    size_t click = samples_in(m, 0.06);
    for (size_t at = click; at + click < length;
         at += samples_in(m, 0.12 + 0.13 * random_uniform(&random))) {
        double size = 1 + random_uniform(&random);
        double ring = radians(m, 800 + 2200 * random_uniform(&random));
        for (size_t n = 0; n < click; n++)
            keys.at[at + n] = (float)(size * exp(-(double)n / (double)m.rate / 0.007) *
                                      (hiss * random_normal(&random) + sin(ring * (double)n)));
    }
    return at_level(db, low_passed(m, keys, 3000));
}

audio wind(mode m, size_t length, double db, uint64_t seed)
{
    audio air = low_passed(m, pink_noise(m, length, 0, seed), 400);
    for (size_t n = 0; n < length; n++)
        air.at[n] *= (float)(2 + 0.6 * sin(radians(m, 0.37) * (double)n) +
                             0.3 * sin(radians(m, 1.1) * (double)n));
    return at_level(db, air);
}

audio across_a_room(mode m, audio speech)
{
    enum { ECHOES = 400 };
    random_source random = {7};
    audio echoes = audio_silence(speech.length);
    for (int echo = 0; echo < ECHOES; echo++) {
        double seconds = 0.4 * (echo + random_uniform(&random)) / ECHOES;
        float size = (float)(random_normal(&random) * pow(1000, -seconds / 0.8));
        size_t delay = samples_in(m, seconds);
        for (size_t n = delay; n < speech.length; n++)
            echoes.at[n] += size * speech.at[n - delay];
    }
    return at_level(SPEECH_DB, audio_sum(at_level(0, speech), at_level(6, echoes)));
}

audio mistuned(mode m, audio speech, double hz)
{
    enum { REACH = 64, LOW_HZ = 300, HIGH_HZ = 2700 };
    /* A band-pass for positive frequencies alone. */
    double tap[2 * REACH + 1][2];
    for (int i = -REACH; i <= REACH; i++) {
        double angle = PI * i * (HIGH_HZ - LOW_HZ) / RATE;
        double centre = PI * i * (HIGH_HZ + LOW_HZ) / RATE;
        double size = (i ? sin(angle) / angle : 1) * (1 + cos(PI * i / REACH));
        tap[REACH + i][0] = size * cos(centre);
        tap[REACH + i][1] = size * sin(centre);
    }
    audio moved = audio_silence(speech.length);
    for (size_t n = COUNT(tap); n < speech.length; n++) {
        double sum[2] = {0};
        for (size_t i = 0; i < COUNT(tap); i++)
            for (int part = 0; part < 2; part++)
                sum[part] += tap[i][part] * speech.at[n - i];
        double turn = 2 * PI * hz * (double)n / RATE;
        moved.at[n] = (float)(sum[0] * cos(turn) - sum[1] * sin(turn));
    }
    return audio_resampled(at_level(SPEECH_DB, moved), RATE, (double)m.rate);
}

audio whispered(mode m, audio speech)
{
    audio size = audio_copy(speech);
    for (size_t n = 0; n < size.length; n++)
        size.at[n] = fabsf(size.at[n]);
    size = low_passed(m, size, 10);
    audio hiss = band_noise(m, speech.length, 600, 3600, 0);
    for (size_t n = 0; n < hiss.length; n++)
        hiss.at[n] *= size.at[n];
    return at_level(SPEECH_DB, hiss);
}
