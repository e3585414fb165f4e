/* Sizes and small helpers that every stage shares. Equation numbers throughout the core refer to
 * Chen and Hohmann, "Online Monaural Speech Enhancement Based on Periodicity Analysis and A Priori
 * SNR Estimation", IEEE/ACM Transactions on Audio, Speech, and Language Processing, 2015. */
#ifndef PDE_COMMON_H
#define PDE_COMMON_H

#include <math.h>
#include <stdalign.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The paper's analysis has these sizes at every rate; framing.h has the stream's own. */
enum {
    PDE_RATE = 8000,
    PDE_FRAME = 256, /* N, samples */
    PDE_HOP = 128,
    PDE_MAX_GROUP_DELAY = 128,
    PDE_HISTORY = PDE_FRAME + PDE_MAX_GROUP_DELAY,
    PDE_MAX_BANDS = 64,
    PDE_MAX_LANES = 16, /* floats in the widest vector */
    PDE_LAG_ROWS = 164, /* lags up to that of 50 Hz and its neighbour, in fours */
};

#define PDE_ALIGNMENT 64
#define PDE_ALIGNED alignas(PDE_ALIGNMENT)
/* For a function with large arrays, which must not add to its caller's stack frame. */
#define PDE_OWN_FRAME __attribute__((noinline))
#define PDE_LOG2_E 1.44269504f
#define PDE_PI 3.14159265358979323846

/* Added to energies so that ratios exist in digital silence; far below any usable level. */
#define PDE_TINY_ENERGY 1e-30f

/* An inclusive range of periods, in samples. */
struct pde_lags {
    int first;
    int last;
};

/* Unlike fminf() and fmaxf(), these compile to one instruction and vectorise. */
static inline float pde_min(float a, float b)
{
    return a < b ? a : b;
}

static inline float pde_max(float a, float b)
{
    return a > b ? a : b;
}

static inline int pde_min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int pde_max_int(int a, int b)
{
    return a > b ? a : b;
}

/* Rounds a count up to fill the widest vectors. */
static inline int pde_whole_vectors(int count)
{
    return (count + PDE_MAX_LANES - 1) / PDE_MAX_LANES * PDE_MAX_LANES;
}

static inline float pde_clamp(float x, float low, float high)
{
    return pde_min(pde_max(x, low), high);
}

static inline float pde_sum(const float *values, int count)
{
    float sums[4] = {0}; /* apart, so that the loop vectorises */
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += values[i + lane];
    for (; i < count; i++)
        sums[0] += values[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* One step of a recursive average; `keep` is the share of the old value, 0 to 1. */
static inline float pde_smooth(float old, float fresh, float keep)
{
    return keep * old + (1 - keep) * fresh;
}

static inline float pde_sigmoid(float logit)
{
    return 1 / (1 + exp2f(pde_min(-PDE_LOG2_E * logit, 100)));
}

/* Where the parabola through three points peaks, -0.5 to 0.5 steps from the middle one. */
static inline float pde_peak_offset(float before, float middle, float after)
{
    float curvature = before - 2 * middle + after;
    return curvature < 0 ? pde_clamp(0.5f * (before - after) / curvature, -0.5f, 0.5f) : 0;
}

#endif
