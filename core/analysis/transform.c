#include "analysis/transform.h"

#include <math.h>

/* The window on the newest input with low latency, in sixteenths of a frame. */
enum { SHARP_RISE = 7, SHARP_FALL = 1 };

void pde_transform_lay_out(struct pde_transform *transform, const struct pde_framing *framing,
                           struct pde_arena *arena)
{
    struct pde_dft *dft = &transform->dft;
    dft->bins = framing->size / 2;
    dft->rows = dft->bins / PDE_DFT_COLUMNS;
    dft->roots = pde_arena_floats(arena, 2 * dft->rows);
    dft->twiddles = pde_arena_floats(arena, 2 * dft->bins);
    dft->unpacking = pde_arena_floats(arena, 2 * dft->bins);
    transform->window = pde_arena_floats(arena, framing->size);
    transform->newest_window =
        framing->low_latency ? pde_arena_floats(arena, framing->size) : transform->window;
}

/* Entry `at` of a table of `count` real parts and then as many imaginary ones. */
static void set_turn(float *table, int count, int at, double turns)
{
    table[at] = (float)cos(2 * PDE_PI * turns);
    table[count + at] = (float)-sin(2 * PDE_PI * turns);
}

static void make_arch(float *window, int size, int rise, int fall)
{
    for (int n = -size + fall; n < fall; n++)
        window[size - fall + n] =
            n < -rise ? 0 : (float)cos(PDE_PI / 2 * n / (n < 0 ? rise : fall));
}

void pde_transform_init(struct pde_transform *transform, const struct pde_framing *framing)
{
    struct pde_dft *dft = &transform->dft;
    for (int row = 0; row < dft->rows; row++)
        set_turn(dft->roots, dft->rows, row, (double)row / dft->rows);
    for (int i = 0; i < dft->bins; i++) {
        int row = i / PDE_DFT_COLUMNS;
        set_turn(dft->twiddles, dft->bins, i, (double)(row * (i % PDE_DFT_COLUMNS)) / dft->bins);
        set_turn(dft->unpacking, dft->bins, i, (double)i / framing->size);
    }
    int size = framing->size;
    make_arch(transform->window, size, size - framing->overlap, framing->overlap);
    if (framing->low_latency)
        make_arch(transform->newest_window, size, SHARP_RISE * size / 16, SHARP_FALL * size / 16);
}

void pde_transform_delayed(const struct pde_transform *transform, const struct pde_kernels *kernels,
                           const float *frame, float delay, struct pde_low_spectrum *spectrum)
{
    float whole = floorf(delay + 0.5f);
    kernels->dft(&transform->dft, frame - (int)whole, transform->window, PDE_LOW_BINS, spectrum->re,
                 spectrum->im);
    /* The fraction turns no bin by more than a quarter, so short series do. */
    float step = (whole - delay) * (float)PDE_PI / (float)transform->dft.bins;
    for (int bin = 0; bin < PDE_LOW_BINS; bin++) {
        float angle = step * (float)bin;
        float square = angle * angle;
        float cosine = 1 + square * (-0.499936f + square * (0.041507f - 0.0012758f * square));
        float sine = angle * (1 + square * (-0.166079f + 0.0076338f * square));
        float re = spectrum->re[bin];
        spectrum->re[bin] = re * cosine - spectrum->im[bin] * sine;
        spectrum->im[bin] = re * sine + spectrum->im[bin] * cosine;
    }
}
