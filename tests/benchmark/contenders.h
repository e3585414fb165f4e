/* Suppressors behind one interface, each fed 20 ms at a time. */
#ifndef BENCHMARK_CONTENDERS_H
#define BENCHMARK_CONTENDERS_H

#include "enhance.h"

enum { PACKET = 160 };

typedef struct {
    void *state; /* NULL if it is not installed */
    void (*process)(void *state, const float *samples, const int16_t *same_as_pcm);
    void (*destroy)(void *state);
} contender;

contender make_speex(void);

/* With resampling to 48 kHz and back. RNNOISE_LIBRARY can name the shared library. */
contender make_rnnoise(void);

contender make_core(pde_method method);

/* `description` is an element with its properties; `pcm` if it takes 16-bit samples. */
contender make_element(const char *description, bool pcm);

#endif
