/* Runs the core through its public interface. */
#ifndef TESTS_ENHANCE_H
#define TESTS_ENHANCE_H

#include "pdenhance.h"
#include "signals.h"

/* Not one of the core's: as a setting, it gives the sample rate in place of RATE. */
#define SAMPLE_RATE ((pde_param)-1)

typedef struct {
    pde_param param;
    double value;
} setting;

/* Arguments for the functions below: SETTINGS({PDE_PARAM_BYPASS, 1}, ...) */
#define SETTINGS(...) (const setting[]){__VA_ARGS__}, COUNT(((const setting[]){__VA_ARGS__}))
#define METHOD(method) SETTINGS({PDE_PARAM_METHOD, (method)})
#define PUBLISHED \
    SETTINGS({PDE_PARAM_SPEECH_GUARD, 0}, {PDE_PARAM_MIN_GAIN_DB, -15}, \
             {PDE_PARAM_SPEECH_SMOOTHING, 0.96})

typedef struct {
    audio output; /* aligned with the input */
    audio f0;     /* the rest has a value per frame */
    audio periodicity;
    audio snr;
    audio speech_probability;
} enhanced;

pde_status try_new_state(const setting *settings, size_t count, pde_state **state);
pde_state *new_state(const setting *settings, size_t count);

/* Processes and drains. */
enhanced enhance_with(pde_state *state, audio input);
enhanced enhance(audio input, const setting *settings, size_t count);

#endif
