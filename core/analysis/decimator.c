#include "analysis/decimator.h"

#include <string.h>

enum {
    CUTOFF_HZ = 3900,
    PHASES_PER_SECOND = 256000, /* rounding to these leaves jitter 40 dB down at 1 kHz */
};

static double half_length(int rate)
{
    return (double)pde_decimator_delay(rate) * rate / PDE_RATE;
}

void pde_decimator_lay_out(struct pde_decimator *decimator, int rate, struct pde_arena *arena)
{
    *decimator = (struct pde_decimator){0};
    if (rate == PDE_RATE)
        return;
    decimator->phases = rate % PDE_RATE ? PHASES_PER_SECOND / rate + 1 : 1;
    decimator->length = pde_whole_vectors((int)ceil(2 * half_length(rate)));
    decimator->taps = pde_arena_floats(arena, decimator->phases * decimator->length);
    decimator->samples = pde_arena_floats(arena, PDE_HISTORY);
}

void pde_decimator_init(struct pde_decimator *decimator, int rate)
{
    double half = half_length(rate);
    for (int phase = 0; phase < decimator->phases; phase++) {
        for (int tap = 0; tap < decimator->length; tap++) {
            double offset = tap + 1 - decimator->length + half - (double)phase / decimator->phases;
            double angle = 2 * PDE_PI * CUTOFF_HZ * offset / rate;
            double hann = fabs(offset) < half ? 0.5 + 0.5 * cos(PDE_PI * offset / half) : 0;
            double sinc = fabs(angle) < 1e-9 ? 1 : sin(angle) / angle;
            decimator->taps[phase * decimator->length + tap] =
                (float)(2.0 * CUTOFF_HZ / rate * sinc * hann);
        }
    }
}

void pde_decimator_clear(struct pde_decimator *decimator)
{
    if (decimator->length)
        memset(decimator->samples, 0, PDE_HISTORY * sizeof(float));
}

void pde_decimator_run(struct pde_decimator *decimator, const struct pde_kernels *kernels,
                       const struct pde_framing *framing, int64_t frame,
                       const struct pde_input *input)
{
    if (!decimator->length)
        return;
    int hop = pde_framing_narrow_hop(framing);
    /* Times are in 1 / PDE_RATE of a sample. The hop's exact end is this far past its last. */
    int excess = (int)((frame + 1001) % 1000 * hop * framing->rate % PDE_RATE);
    const float *starts[PDE_HOP];
    const float *taps[PDE_HOP];
    for (int n = 0; n < hop; n++) {
        int before_end = (hop - 1 - n) * framing->rate - excess;
        int age = (before_end + PDE_RATE - 1) / PDE_RATE;
        ptrdiff_t phase = (age * PDE_RATE - before_end) * decimator->phases / PDE_RATE;
        starts[n] = pde_input_newest(input, decimator->length + age);
        taps[n] = decimator->taps + phase * decimator->length;
    }
    memmove(decimator->samples, decimator->samples + hop, (PDE_HISTORY - hop) * sizeof(float));
    kernels->dot_products(starts, taps, decimator->length, hop,
                          decimator->samples + PDE_HISTORY - hop);
}
