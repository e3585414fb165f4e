#include "signals.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct allocation {
    struct allocation *next;
    float samples[];
};

static struct allocation *allocations;

const void *audio_mark(void)
{
    return allocations;
}

void audio_free_since(const void *mark)
{
    while (allocations != mark) {
        struct allocation *next = allocations->next;
        free(allocations);
        allocations = next;
    }
}

static void free_allocations(void)
{
    audio_free_since(NULL);
}

static void require(bool condition, const char *complaint)
{
    if (!condition) {
        fprintf(stderr, "%s\n", complaint);
        abort();
    }
}

double random_uniform(random_source *random)
{
    /* Knuth's 64-bit congruential generator; only its high bits are good. */
    random->state = random->state * 6364136223846793005U + 1442695040888963407U;
    return ((double)(random->state >> 12) + 0.5) / 4503599627370496.0;
}

size_t random_below(random_source *random, size_t limit)
{
    return (size_t)(random_uniform(random) * (double)limit);
}

double random_normal(random_source *random)
{
    double radius = sqrt(-2 * log(random_uniform(random)));
    return radius * cos(2 * PI * random_uniform(random));
}

audio audio_silence(size_t length)
{
    struct allocation *made = calloc(1, sizeof *made + length * sizeof(float));
    require(made != NULL, "out of memory");
    if (!allocations)
        atexit(free_allocations);
    made->next = allocations;
    allocations = made;
    return (audio){made->samples, length};
}

audio audio_copy(audio source)
{
    return audio_join(source, audio_slice(source, 0, 0));
}

audio audio_slice(audio source, size_t start, size_t length)
{
    require(start + length <= source.length, "slice past the end of the audio");
    return (audio){source.at + start, length};
}

audio audio_join(audio first, audio second)
{
    audio joined = audio_silence(first.length + second.length);
    memcpy(joined.at, first.at, first.length * sizeof(float));
    memcpy(joined.at + first.length, second.at, second.length * sizeof(float));
    return joined;
}

audio audio_scaled(audio source, double factor)
{
    audio scaled = audio_silence(source.length);
    for (size_t n = 0; n < source.length; n++)
        scaled.at[n] = (float)(factor * source.at[n]);
    return scaled;
}

audio audio_sum(audio first, audio second)
{
    require(first.length == second.length, "sum of unequal lengths");
    audio sum = audio_copy(first);
    for (size_t n = 0; n < sum.length; n++)
        sum.at[n] += second.at[n];
    return sum;
}

audio audio_reversed(audio source)
{
    audio reversed = audio_silence(source.length);
    for (size_t n = 0; n < source.length; n++)
        reversed.at[n] = source.at[source.length - 1 - n];
    return reversed;
}

audio audio_speech(const char *name)
{
    enum { HEADER_BYTES = 44 };
    static uint8_t bytes[1 << 20];
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.wav", SPEECH_DIR, name);
    FILE *file = fopen(path, "rb");
    require(file != NULL, "no speech in " SPEECH_DIR ": install codec2-examples");
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    require(size > HEADER_BYTES && memcmp(bytes + 36, "data", 4) == 0, "not a plain WAV file");

    audio speech = audio_silence((size - HEADER_BYTES) / 2);
    for (size_t n = 0; n < speech.length; n++) {
        const uint8_t *pair = bytes + HEADER_BYTES + 2 * n;
        speech.at[n] = (float)(int16_t)(pair[0] | pair[1] << 8) / 32768;
    }
    return speech;
}

audio audio_wide_speech(void)
{
    return audio_speech("../raw/speech_orig_16k");
}

audio audio_resampled(audio source, double from_rate, double to_rate)
{
    enum { ZEROS = 32, STEPS = 512 }; /* of the sinc on each side, and table entries for each */
    static double kernel[ZEROS * STEPS + 2] = {1};
    for (int i = 1; kernel[ZEROS * STEPS - 1] == 0; i++) {
        double angle = PI * i / STEPS;
        kernel[i] =
            sin(angle) / angle * (0.42 + 0.5 * cos(angle / ZEROS) + 0.08 * cos(2 * angle / ZEROS));
    }
    if (from_rate == to_rate)
        return audio_copy(source);
    double cutoff = 0.97 * fmin(1, to_rate / from_rate);
    audio result = audio_silence((size_t)((double)source.length * to_rate / from_rate));
    for (size_t n = 0; n < result.length; n++) {
        double centre = (double)n * from_rate / to_rate;
        double sum = 0;
        size_t end = (size_t)fmin(centre + ZEROS / cutoff, (double)source.length);
        for (size_t m = (size_t)fmax(ceil(centre - ZEROS / cutoff), 0); m < end; m++) {
            double place = fabs((double)m - centre) * cutoff * STEPS;
            const double *below = &kernel[(int)place];
            sum += source.at[m] * (below[0] + (place - (int)place) * (below[1] - below[0]));
        }
        result.at[n] = (float)(cutoff * sum);
    }
    return result;
}

audio audio_talkers(void)
{
    static const char *const names[] = {"hts1a", "hts2a", "big_dog", "morig", "forig"};
    audio all = audio_silence(0);
    for (size_t i = 0; i < COUNT(names); i++) {
        audio one = audio_speech(names[i]);
        all =
            audio_join(all, audio_scaled(one, 0.05 / sqrt(audio_energy(one) / (double)one.length)));
    }
    return all;
}

audio audio_white_noise(size_t length, double rms, uint64_t seed)
{
    random_source random = {seed};
    audio noise = audio_silence(length);
    for (size_t n = 0; n < length; n++)
        noise.at[n] = (float)(rms * random_normal(&random));
    return noise;
}

audio audio_noise_for(audio speech, double snr_db, uint64_t seed)
{
    audio noise = audio_white_noise(speech.length, 1, seed);
    for (size_t n = 1; n < noise.length; n++)
        noise.at[n] += 0.6f * noise.at[n - 1];
    return audio_scaled(noise, pow(10, (audio_gain_db(noise, speech) - snr_db) / 20));
}

audio audio_noisy(audio speech, double snr_db, uint64_t seed)
{
    return audio_sum(speech, audio_noise_for(speech, snr_db, seed));
}

audio audio_harmonics(size_t length, double f0, int lowest, double top_hz)
{
    random_source random = {(uint64_t)f0};
    audio tone = audio_silence(length);
    for (int harmonic = lowest; harmonic * f0 <= top_hz; harmonic++) {
        double phase = 2 * PI * random_uniform(&random);
        for (size_t n = 0; n < length; n++)
            tone.at[n] += (float)(0.1 / harmonic *
                                  sin(phase + 2 * PI * harmonic * f0 * (double)n / (double)RATE));
    }
    return tone;
}

double audio_energy(audio source)
{
    double energy = 0;
    for (size_t n = 0; n < source.length; n++)
        energy += (double)source.at[n] * source.at[n];
    return energy;
}

double audio_band_energy(audio source, double low, double high)
{
    enum { SIZE = 512 };
    double window[SIZE];
    for (int n = 0; n < SIZE; n++)
        window[n] = 0.5 - 0.5 * cos(2 * PI * n / SIZE);
    double energy = 0;
    for (int bin = (int)ceil(low * SIZE); bin < high * SIZE; bin++) {
        double twice_cosine = 2 * cos(2 * PI * bin / SIZE);
        for (size_t start = 0; start + SIZE <= source.length; start += SIZE / 2) {
            double last = 0; /* Goertzel's recurrence */
            double before = 0;
            for (int n = 0; n < SIZE; n++) {
                double next = window[n] * source.at[start + n] + twice_cosine * last - before;
                before = last;
                last = next;
            }
            energy += last * last + before * before - twice_cosine * last * before;
        }
    }
    return energy * 8 / (3 * SIZE);
}

double audio_gain_db(audio before, audio after)
{
    return 10 * log10(audio_energy(after) / audio_energy(before));
}

double audio_snr_db(audio clean, audio output)
{
    require(clean.length == output.length, "SNR of unequal lengths");
    double error = 0;
    for (size_t n = 0; n < clean.length; n++)
        error += pow((double)clean.at[n] - output.at[n], 2);
    return 10 * log10(audio_energy(clean) / error);
}

double audio_share_above(audio values, double limit)
{
    double count = 0;
    for (size_t n = 0; n < values.length; n++)
        count += values.at[n] > limit;
    return count / (double)values.length;
}

bool audio_identical(audio first, audio second)
{
    return first.length == second.length && memcmp((const void *)first.at, (const void *)second.at,
                                                   first.length * sizeof(float)) == 0;
}

bool audio_is_finite(audio source)
{
    return isfinite(audio_energy(source));
}

long audio_lag(audio input, audio output, long reach)
{
    long best_lag = -reach;
    double best = -INFINITY;
    for (long lag = -reach; lag <= reach; lag++) {
        double sum = 0;
        for (long n = 0; n < (long)input.length; n++)
            if (n + lag >= 0 && n + lag < (long)output.length)
                sum += (double)input.at[n] * output.at[n + lag];
        if (sum > best) {
            best = sum;
            best_lag = lag;
        }
    }
    return best_lag;
}
