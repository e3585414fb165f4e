#include "analysis/input.h"

#include <math.h>
#include <string.h>

enum { NEWEST_HOP = PDE_HISTORY - PDE_HOP };

/* A high-pass at 5 Hz. */
#define DC_RATE ((float)(2 * PDE_PI * 5 / PDE_RATE))

void pde_input_restart(struct pde_input *input, int group_delay)
{
    *input = (struct pde_input){.dc = input->dc};
    input->filled = (2 * PDE_HOP - PDE_HOP / 2 - group_delay) % PDE_HOP;
}

void pde_input_append(struct pde_input *input, const float *samples, int count)
{
    int at = NEWEST_HOP + input->filled;
    if (samples)
        memcpy(input->raw + at, samples, (size_t)count * sizeof(float));
    else
        memset(input->raw + at, 0, (size_t)count * sizeof(float));
    memset(input->present + at, samples != NULL, (size_t)count);
    input->filled += count;
}

static void remove_dc(struct pde_input *input)
{
    float dc = input->dc;
    for (int n = NEWEST_HOP; n < PDE_HISTORY; n++) {
        float sample = input->raw[n];
        input->samples[n] = 0;
        if (input->present[n]) {
            input->samples[n] = sample - dc;
            dc = (1 - DC_RATE) * dc + DC_RATE * sample;
        }
    }
    input->dc = dc;
}

void pde_input_condition(struct pde_input *input)
{
    int audible = 0;
    int present = 0;
    int reaches_dc = 0;
    float dc_size = fabsf(input->dc);
    for (int n = NEWEST_HOP; n < PDE_HISTORY; n++) {
        float magnitude = fabsf(input->raw[n]);
        int usable = input->present[n] & pde_input_is_usable(magnitude);
        input->present[n] = (uint8_t)usable;
        present |= usable;
        audible |= usable & (magnitude > PDE_SMALLEST_SAMPLE);
        reaches_dc |= usable & (2 * magnitude > dc_size);
    }
    /* An offset far beyond every sample is gone, and would take a second to decay. */
    if (present && !reaches_dc)
        input->dc = 0;
    if (audible) {
        remove_dc(input);
        input->silent_hops = 0;
        return;
    }
    memset(input->samples + NEWEST_HOP, 0, PDE_HOP * sizeof(float));
    if (!pde_input_is_silent(input))
        input->silent_hops++;
}

void pde_input_advance(struct pde_input *input)
{
    memmove(input->samples, input->samples + PDE_HOP, NEWEST_HOP * sizeof(float));
    memmove(input->raw, input->raw + PDE_HOP, NEWEST_HOP * sizeof(float));
    memmove(input->present, input->present + PDE_HOP, NEWEST_HOP);
    input->filled = 0;
}

float pde_input_coverage(const struct pde_input *input, int group_delay)
{
    const uint8_t *present = input->present + pde_input_frame_start(group_delay);
    int count = 0;
    for (int n = 0; n < PDE_FRAME; n++)
        count += present[n];
    return (float)count / PDE_FRAME;
}
