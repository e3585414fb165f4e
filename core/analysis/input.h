/* The latest input samples, as they came and made safe for analysis. */
#ifndef PDE_INPUT_H
#define PDE_INPUT_H

#include "arena.h"
#include "framing.h"

#include <math.h>

/* Anything smaller counts as digital silence, as its energy would underflow. */
#define PDE_SMALLEST_SAMPLE 1e-15f

/* In each array the newest sample is last, and the last `hop` places are being filled. */
struct pde_input {
    float *samples;   /* `history` of them, finite and free of DC; then a period of zeros */
    float *raw;       /* `length` of them */
    uint8_t *present; /* likewise: 0 for padding, gaps and unusable samples */
    int history;
    int length; /* a frame and the look-ahead */
    int look_ahead;
    int hop;
    int filled;
    int silent;  /* samples of digital silence in a row, in whole hops, up to `length` */
    float dc[2]; /* after one pole of low-pass, and after two */
    float dc_rate;

    float idle;    /* a constant that stands for silence */
    int idle_left; /* samples until its run has left `raw` */
};

/* Unscaled 32-bit PCM passes, and no energy overflows. NaN does not pass. */
static inline bool pde_input_is_usable(float sample)
{
    return fabsf(sample) <= 4294967296.0f;
}

void pde_input_lay_out(struct pde_input *input, const struct pde_framing *framing,
                       struct pde_arena *arena);

/* Empties the history, and begins a hop of which `missing` samples are yet to come. */
void pde_input_restart(struct pde_input *input, int hop, int missing);

void pde_input_forget(struct pde_input *input);

/* Appends at most hop - filled samples; NULL for missing ones. */
void pde_input_append(struct pde_input *input, const float *samples, int count);

/* Once the hop is full: fills in its `samples` and `present`. One pole of DC filter is what the
 * paper's sum over bands has always had; two leave the phase of a low voice alone. */
void pde_input_condition(struct pde_input *input, int dc_poles);

/* Once the frame is done: makes room for the next hop. */
void pde_input_advance(struct pde_input *input, int hop);

/* The share of the current frame that is real audio, 0 to 1. */
float pde_input_coverage(const struct pde_input *input);

/* The same, not counting digital silence: zeros, or a constant. */
float pde_input_audible_coverage(const struct pde_input *input);

static inline bool pde_input_is_silent(const struct pde_input *input)
{
    return input->silent >= input->length;
}

/* The last `count` samples. */
static inline const float *pde_input_newest(const struct pde_input *input, int count)
{
    return input->samples + input->history - count;
}

static inline const float *pde_input_frame(const struct pde_input *input)
{
    return pde_input_newest(input, input->length);
}

static inline const float *pde_input_frame_end(const struct pde_input *input)
{
    return pde_input_newest(input, input->look_ahead);
}

static inline const float *pde_input_raw_frame_end(const struct pde_input *input)
{
    return input->raw + input->length - input->look_ahead;
}

#endif
