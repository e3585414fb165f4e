#include "analysis/input.h"

#include <string.h>

enum { DC_CORNER_HZ = 5, COVERAGE_BLOCKS = 16 };

void pde_input_lay_out(struct pde_input *input, const struct pde_framing *framing,
                       struct pde_arena *arena)
{
    input->look_ahead = framing->look_ahead;
    input->length = framing->size + framing->look_ahead;
    input->history = framing->comb_reach + input->length;
    input->dc_rate = (float)(2 * PDE_PI * DC_CORNER_HZ / framing->rate);
    input->samples = pde_arena_floats(arena, input->history + pde_framing_longest_period(framing));
    input->raw = pde_arena_floats(arena, input->length);
    input->present = pde_arena_take(arena, (size_t)input->length);
}

void pde_input_restart(struct pde_input *input, int hop, int missing)
{
    memset(input->samples, 0, (size_t)input->history * sizeof(float));
    memset(input->raw, 0, (size_t)input->length * sizeof(float));
    memset(input->present, 0, (size_t)input->length);
    input->hop = hop;
    input->filled = hop - missing;
    input->silent = 0;
    input->idle_left = 0;
}

void pde_input_forget(struct pde_input *input)
{
    input->dc[0] = input->dc[1] = 0;
}

void pde_input_append(struct pde_input *input, const float *samples, int count)
{
    int at = input->length - input->hop + input->filled;
    if (samples)
        memcpy(input->raw + at, samples, (size_t)count * sizeof(float));
    else
        memset(input->raw + at, 0, (size_t)count * sizeof(float));
    memset(input->present + at, samples != NULL, (size_t)count);
    input->filled += count;
}

static void remove_dc(struct pde_input *input, int poles, const float *raw, const uint8_t *present,
                      float *samples)
{
    float rate = input->dc_rate;
    float dc = input->dc[1];
    float first = poles == 1 ? dc : input->dc[0];
    for (int n = 0; n < input->hop; n++) {
        float sample = raw[n];
        samples[n] = 0;
        if (present[n]) {
            samples[n] = sample - dc;
            dc = (1 - rate) * dc + rate * (poles == 1 ? sample : first);
            first = (1 - rate) * first + rate * sample;
        }
    }
    input->dc[0] = first;
    input->dc[1] = dc;
}

/* A-law has no zero, so its silence is a constant. A clipped wave is flat too, but not for half
 * a frame. */
static void follow_idle_value(struct pde_input *input)
{
    int half_frame = (input->length - input->look_ahead) / 2;
    const float *raw = input->raw + input->length - half_frame;
    input->idle_left = pde_max_int(input->idle_left - input->hop, 0);
    for (int n = 1; n < half_frame; n++)
        if (raw[n] != raw[0])
            return;
    input->idle = raw[0];
    input->idle_left = input->length + input->hop;
}

void pde_input_condition(struct pde_input *input, int dc_poles)
{
    int hop = input->hop;
    const float *restrict raw = input->raw + input->length - hop;
    uint8_t *restrict present = input->present + input->length - hop;
    float *samples = input->samples + input->history - hop;
    int audible = 0;
    int any_present = 0;
    int reaches_dc = 0;
    float dc_size = pde_max(fabsf(input->dc[0]), fabsf(input->dc[1]));
    for (int n = 0; n < hop; n++) {
        float magnitude = fabsf(raw[n]);
        int usable = present[n] & pde_input_is_usable(magnitude);
        present[n] = (uint8_t)usable;
        any_present |= usable;
        audible |= usable & (magnitude > PDE_SMALLEST_SAMPLE);
        reaches_dc |= usable & (2 * magnitude > dc_size);
    }
    /* An offset far beyond every sample is gone, and would take a second to decay. */
    if (any_present && !reaches_dc)
        pde_input_forget(input);
    if (audible)
        remove_dc(input, dc_poles, raw, present, samples);
    else
        memset(samples, 0, (size_t)hop * sizeof(float));
    input->silent = audible ? 0 : pde_min_int(input->silent + hop, input->length);
    follow_idle_value(input);
}

void pde_input_advance(struct pde_input *input, int hop)
{
    memmove(input->samples, input->samples + hop, (size_t)(input->history - hop) * sizeof(float));
    memmove(input->raw, input->raw + hop, (size_t)(input->length - hop) * sizeof(float));
    memmove(input->present, input->present + hop, (size_t)(input->length - hop));
    input->hop = hop;
    input->filled = 0;
}

float pde_input_coverage(const struct pde_input *input)
{
    int size = input->length - input->look_ahead;
    int count = 0;
    for (int n = 0; n < size; n++)
        count += input->present[n];
    return (float)count / (float)size;
}

static bool is_audible(const struct pde_input *input, int start, int end)
{
    float idle = input->idle_left > 0 ? input->idle : 0;
    for (int n = start; n < end; n++)
        if (input->present[n] && fabsf(input->raw[n]) > PDE_SMALLEST_SAMPLE &&
            input->raw[n] != idle)
            return true;
    return false;
}

/* In blocks, since quiet PCM is full of single zeros. */
float pde_input_audible_coverage(const struct pde_input *input)
{
    int size = (input->length - input->look_ahead) / COVERAGE_BLOCKS;
    int count = 0;
    for (int block = 0; block < COVERAGE_BLOCKS; block++)
        count += is_audible(input, block * size, (block + 1) * size);
    return (float)count / COVERAGE_BLOCKS;
}
