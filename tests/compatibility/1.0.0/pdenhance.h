/* libpdenhance: noise suppression and pitch tracking for telephone-band speech.
 *
 *   pde_config_new, pde_config_set   choose the parameters
 *   pde_new                          make the state of one stream
 *   pde_process                      n samples in, n samples out, pde_delay() late
 *   pde_drain                        collect the last pde_delay() samples
 *
 * A state belongs to one thread at a time; different states share nothing that changes.
 * Only the constructors allocate. Nothing locks, prints or aborts. pde_process() and pde_drain()
 * need PDE_STACK_BYTES of stack.
 */
#ifndef PDENHANCE_H
#define PDENHANCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define PDE_API __attribute__((visibility("default")))
#else
#define PDE_API
#endif

#define PDE_STACK_BYTES ((size_t)192 * 1024)

/* No pde_delay() at 8000 Hz is longer, so an array of this many samples does for pde_drain(). */
#define PDE_MAX_DELAY 384

/* Later releases may append values to every enumeration here; none is renumbered. */

typedef enum pde_status {
    PDE_OK = 0,
    PDE_ERROR_ARGUMENT,
    PDE_ERROR_MEMORY,
    PDE_ERROR_SAMPLE_RATE,
    PDE_ERROR_UNKNOWN_PARAM,
    PDE_ERROR_VALUE,
    PDE_ERROR_NOT_LIVE,
    PDE_ERROR_F0_RANGE,
    PDE_ERROR_BANDS_PAST_NYQUIST,
    PDE_ERROR_NEURAL_FILTERBANK,
    PDE_ERROR_NEURAL_F0_RANGE,
    PDE_ERROR_KERNELS,
} pde_status;

typedef enum pde_method {
    PDE_METHOD_CLASSIC = 0,
    PDE_METHOD_VOICED_ONLY,
    PDE_METHOD_NEURAL,
} pde_method;

/* pde_param_describe() gives the name, meaning, range and default of each. */
typedef enum pde_param {
    PDE_PARAM_METHOD = 0,
    PDE_PARAM_MIN_GAIN_DB,
    PDE_PARAM_COMB_FILTER,
    PDE_PARAM_GAIN_SMOOTHING,
    PDE_PARAM_SPEECH_GUARD,
    PDE_PARAM_BYPASS,
    PDE_PARAM_SPEECH_SMOOTHING,
    PDE_PARAM_VOICED_SPEECH_SMOOTHING,
    PDE_PARAM_NOISE_SMOOTHING,
    PDE_PARAM_VOICED_NOISE_SMOOTHING,
    PDE_PARAM_FAST_NOISE_SMOOTHING,
    PDE_PARAM_FLOOR_SMOOTHING,
    PDE_PARAM_FLOOR_ONSET_RATIO,
    PDE_PARAM_VOICING_START_THRESHOLD,
    PDE_PARAM_VOICING_HOLD_THRESHOLD,
    PDE_PARAM_MIN_F0,
    PDE_PARAM_MAX_F0,
    PDE_PARAM_GROUP_DELAY_MS,
    PDE_PARAM_FIRST_BAND_HZ,
    PDE_PARAM_ERB_STEP,
    PDE_PARAM_BANDS,
} pde_param;

/* Every value travels as a double: 0 or 1 for a switch, the index for a choice. */
typedef enum pde_param_type {
    PDE_TYPE_REAL = 0,
    PDE_TYPE_INTEGER,
    PDE_TYPE_SWITCH,
    PDE_TYPE_CHOICE,
} pde_param_type;

/* The library owns the next two structures and may append fields: use them by pointer only. */

typedef struct pde_param_info {
    const char *name; /* as the GStreamer property */
    const char *description;
    pde_param_type type;
    bool live; /* pde_set() can change it in mid-stream */
    double minimum;
    double maximum;
    double default_value;
    const char *const *choices; /* names of a choice's values, then NULL */
} pde_param_info;

typedef struct pde_frame {
    uint64_t position; /* first input sample described, counted from the last drain or reset */
    uint32_t length;   /* samples described: 16 ms, or fewer in the last frame before a drain */
    bool voiced;
    double p0;          /* fundamental period in seconds; 0 if unvoiced */
    double f0;          /* the same in Hz; 0 if unvoiced */
    double periodicity; /* confidence, 0 to 1 */
    double snr;         /* estimated SNR in dB, -60 to 60 */
} pde_frame;

typedef struct pde_config pde_config;
typedef struct pde_state pde_state;

/* `frame` is valid during the call. Of the functions that change the state, only pde_set() may be
 * called from here. */
typedef void (*pde_frame_callback)(const pde_frame *frame, void *user_data);

/* The library's version, "major.minor.patch". */
PDE_API const char *pde_version(void);

/* One line that says what went wrong, naming the parameters involved. Never NULL. */
PDE_API const char *pde_status_text(pde_status status);

/* NULL past the last parameter, so counting up from 0 lists them all. */
PDE_API const pde_param_info *pde_param_describe(pde_param param);

/* A configuration with every parameter at its default. `sample_rate` is in Hz and must be 8000. */
PDE_API pde_status pde_config_new(unsigned sample_rate, pde_config **config);
PDE_API void pde_config_free(pde_config *config);

/* Checks the value's own range. pde_new() checks the combination, so the order is free. */
PDE_API pde_status pde_config_set(pde_config *config, pde_param param, double value);
PDE_API pde_status pde_config_get(const pde_config *config, pde_param param, double *value);

/* What pde_delay() returns for a state made from `config`. */
PDE_API size_t pde_config_delay(const pde_config *config);

/* Copies `config`, which can then be freed or reused. On an error *state is NULL. */
PDE_API pde_status pde_new(const pde_config *config, pde_state **state);
PDE_API void pde_free(pde_state *state);

/* Changes a live parameter from the next frame on, with a 16 ms cross-fade.
 * On an error nothing changes. */
PDE_API pde_status pde_set(pde_state *state, pde_param param, double value);

/* `callback` gets each frame's result from within pde_process() and pde_drain(). NULL removes it.
 */
PDE_API void pde_set_frame_callback(pde_state *state, pde_frame_callback callback, void *user_data);

/* Reads `count` samples at any scale and writes as many; `output` may equal `input`.
 * A NULL `input` stands for missing audio, which is silent and leaves the noise estimate alone.
 * So does each sample that is not finite or lies beyond +-2^32. */
PDE_API pde_status pde_process(pde_state *state, const float *input, float *output, size_t count);

/* Writes the pde_delay() samples still inside. The next input starts again at position 0, but with
 * the noise estimate kept: use it at the end of a stream and at a break in one. */
PDE_API pde_status pde_drain(pde_state *state, float *output);

/* Drops the samples inside and all that was learned. Parameters and the callback stay. */
PDE_API void pde_reset(pde_state *state);

/* Output sample n + pde_delay() is the enhanced input sample n. */
PDE_API size_t pde_delay(const pde_state *state);

/* The instruction set in use, such as "avx2". The variable PDENHANCE_KERNELS can lower it. */
PDE_API const char *pde_kernels_name(const pde_state *state);

#ifdef __cplusplus
}
#endif

#endif
