/* Runs a test at several rates, at both latencies and with each method. */
#ifndef TESTS_MODES_H
#define TESTS_MODES_H

#include "enhance.h"

typedef struct {
    size_t rate;
    bool low_latency;
    pde_method method;
    audio speech; /* audio_talkers() at that rate */
} mode;

/* Arguments for enhance(): the mode's settings, then any others. */
#define IN_MODE(m, ...) \
    SETTINGS({SAMPLE_RATE, (double)(m).rate}, {PDE_PARAM_LOW_LATENCY, (m).low_latency}, \
             {PDE_PARAM_METHOD, (m).method}, __VA_ARGS__)

/* Runs and reports one test, and frees the audio that it made. */
#define RUN_IN(m, test) run_in_mode((m), (test), #test)

void run_in_mode(mode m, void (*test)(mode), const char *name);

/* Calls `tests` for each mode of a set. With no argument to the program that is the usual set;
 * "slow" chooses the remaining rates. */
void for_each_mode(int argc, char **argv, void (*tests)(mode));

static inline size_t samples_in(mode m, double seconds)
{
    return (size_t)(seconds * (double)m.rate + 0.5);
}

/* The part between two times in seconds. */
audio between(mode m, audio source, double start, double end);

/* With `seconds` of silence in front. */
audio delayed_by(mode m, double seconds, audio source);

/* The output's level less the input's between two times, in dB. */
double gain_between(mode m, audio input, audio output, double start, double end);

#endif
