#include "synthesis/overlap.h"

#include "analysis/input.h"

#include <string.h>

void pde_overlap_lay_out(struct pde_overlap *overlap, const struct pde_framing *framing,
                         struct pde_arena *arena)
{
    overlap->length = framing->overlap;
    overlap->fade = pde_arena_floats(arena, framing->longest_hop + 1);
    overlap->tail = pde_arena_floats(arena, framing->overlap);
}

void pde_overlap_init(struct pde_overlap *overlap, const struct pde_framing *framing)
{
    /* Hann, not Hamming, whose ends make a step out of every change of gain. */
    for (int n = 0; n <= framing->longest_hop; n++)
        overlap->fade[n] =
            (float)(0.5 - 0.5 * cos(PDE_PI * pde_min_int(n, overlap->length) / overlap->length));
}

void pde_overlap_restart(struct pde_overlap *overlap, bool bypass)
{
    memset(overlap->tail, 0, (size_t)overlap->length * sizeof(float));
    overlap->bypassed = bypass;
}

void pde_overlap_add(struct pde_overlap *overlap, const float *frame_end, const float *window_end,
                     int hop, float *restrict output)
{
    int length = overlap->length;
    const float *fade = overlap->fade;
    const float *ending = frame_end - length;
    const float *start = ending - hop;
    float *restrict tail = overlap->tail;
    if (window_end) {
        const float *window = window_end - length - hop;
        for (int n = 0; n < hop; n++)
            output[n] = start[n] * fade[n] / pde_max(window[n], 1e-6f);
    } else {
        for (int n = 0; n < hop; n++)
            output[n] = start[n] * fade[n];
    }
    for (int n = 0; n < length; n++)
        output[n] += tail[n];

    if (window_end) { /* its fall is the root of the fade */
        for (int n = 0; n < length; n++)
            tail[n] = ending[n] * window_end[n - length];
    } else {
        for (int n = 0; n < length; n++)
            tail[n] = ending[n] * fade[length - n];
    }
}

void pde_overlap_bypass(struct pde_overlap *overlap, bool bypass, const float *raw_frame_end,
                        int hop, float *output)
{
    const float *raw = raw_frame_end - overlap->length - hop;
    if (bypass != overlap->bypassed) {
        for (int n = 0; n < hop; n++)
            if (pde_input_is_usable(raw[n]))
                output[n] += overlap->fade[bypass ? n : hop - n] * (raw[n] - output[n]);
        overlap->bypassed = bypass;
    } else if (bypass) {
        memcpy(output, raw, (size_t)hop * sizeof(float));
    }
}
