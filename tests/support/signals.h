/* Test audio, and measures of it. Needs nothing but libm, so that it also runs cross-built. */
#ifndef TESTS_SIGNALS_H
#define TESTS_SIGNALS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RATE ((size_t)8000)
#define PI 3.14159265358979323846
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Its samples are freed when the program ends, so tests need not. */
typedef struct {
    float *at;
    size_t length;
} audio;

typedef struct {
    uint64_t state;
} random_source;

double random_uniform(random_source *random); /* 0 to 1 */
size_t random_below(random_source *random, size_t limit);
double random_normal(random_source *random);

/* Frees all audio made since the mark was taken. */
const void *audio_mark(void);
void audio_free_since(const void *mark);

audio audio_silence(size_t length);
audio audio_copy(audio source);
audio audio_slice(audio source, size_t start, size_t length); /* shares the samples */
audio audio_join(audio first, audio second);
audio audio_scaled(audio source, double factor);
audio audio_sum(audio first, audio second);
audio audio_reversed(audio source);

/* A file of Debian's codec2-examples, such as "hts1a". */
audio audio_speech(const char *name);

/* Its 16 kHz recording of four clean sentences, 10.8 s. */
audio audio_wide_speech(void);

/* By a windowed sinc that is flat to 0.45 of the lower rate. */
audio audio_resampled(audio source, double from_rate, double to_rate);

/* Five clean talkers in a row, about 12 s. */
audio audio_talkers(void);

audio audio_white_noise(size_t length, double rms, uint64_t seed);

/* Seeded noise that falls toward high frequencies, `snr_db` below `speech` and as long. */
audio audio_noise_for(audio speech, double snr_db, uint64_t seed);

audio audio_noisy(audio speech, double snr_db, uint64_t seed);

/* Harmonics from number `lowest` up to `top_hz`, with random phases. */
audio audio_harmonics(size_t length, double f0, int lowest, double top_hz);

double audio_energy(audio source);
/* The same between two frequencies, given as shares of the rate, and over Hann windows. */
double audio_band_energy(audio source, double low, double high);
double audio_gain_db(audio before, audio after);
double audio_snr_db(audio clean, audio output); /* eq. 32 */
double audio_share_above(audio values, double limit);
bool audio_identical(audio first, audio second);
bool audio_is_finite(audio source);

/* How far `output` lags `input`, from -reach to reach samples, by cross-correlation. */
long audio_lag(audio input, audio output, long reach);

#endif
