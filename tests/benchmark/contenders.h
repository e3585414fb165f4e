/* Suppressors behind one interface, each fed 20 ms at a time. */
#ifndef BENCHMARK_CONTENDERS_H
#define BENCHMARK_CONTENDERS_H

#include "enhance.h"

enum { PACKETS_PER_SECOND = 50, LARGEST_PACKET = 960 };

typedef struct {
    const float *samples;
    const int16_t *pcm; /* the same */
    size_t length;
} packet;

typedef struct {
    void *state; /* NULL if it is not installed */
    void (*process)(void *state, packet input);
    void (*destroy)(void *state);
    size_t rate;
} contender;

contender make_speex(size_t rate);

/* With resampling to 48 kHz and back. RNNOISE_LIBRARY can name the shared library. */
contender make_rnnoise(void);

contender make_core(pde_method method, size_t rate);

/* `description` is an element with its properties; `pcm` if it takes 16-bit samples. */
contender make_element(const char *description, size_t rate, bool pcm);

#endif
