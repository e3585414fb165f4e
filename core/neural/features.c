#include "neural/features.h"

#include <math.h>
#include <string.h>

enum { MEAN_FRAMES = 40 };     /* short, so that a change of scene is forgotten within 2 s */
enum { WIDEBAND_CELLS = 104 }; /* those under 8 kHz */

/* Levels are log2 of power: one step is 3 dB. */
#define DEEPEST_VALLEY 1e-8f /* of a frame's mean power */
#define FARTHEST 14.0f       /* from a running level */
#define FLOOR_RISE 0.04f     /* per frame */
#define PEAK_FALL 0.02f      /* per frame */

struct levels {
    PDE_ALIGNED float cells[PDE_CELLS];
    float bins[PDE_LOW_BINS];
    float overall;
};

/* The network knows streams that end at 4 kHz, and at 8 kHz or above. In one that ends between,
 * an "s" would look like a narrow chirp, so the top cells are mirrored on up to 8 kHz. */
static void extend_band(int bins, float *power)
{
    int top = PDE_LOW_CELLS;
    while (top < WIDEBAND_CELLS && pde_cell_edges[top + 1] <= bins)
        top++;
    if (top == PDE_LOW_CELLS)
        return;
    for (int cell = top; cell < WIDEBAND_CELLS; cell++)
        power[cell] = power[pde_max_int(2 * top - 1 - cell, PDE_LOW_CELLS)];
}

static float mean_power(const float *cells)
{
    return pde_sum(cells, PDE_CELLS) / PDE_CELLS + PDE_TINY_ENERGY;
}

/* From the power in `levels->cells`, and the low bins. The frame's exponent stays out of the
 * logarithms, or their rounding would depend on the input's level, and could tip a close pitch. */
static void to_levels(const struct pde_kernels *kernels, const float *re, const float *im,
                      int origin, struct levels *restrict levels)
{
    int exponent = 0;
    float mean = mean_power(levels->cells);
    float mantissa = frexpf(mean, &exponent);
    float scale = mantissa / mean;
    float valley = DEEPEST_VALLEY * mantissa;
    for (int cell = 0; cell < PDE_CELLS; cell++)
        levels->cells[cell] = scale * levels->cells[cell] + valley;
    for (int bin = 0; bin < PDE_LOW_BINS; bin++)
        levels->bins[bin] = scale * (re[bin] * re[bin] + im[bin] * im[bin]) + valley;
    kernels->log2(levels->cells, levels->cells, PDE_CELLS);
    kernels->log2(levels->bins, levels->bins, PDE_LOW_BINS);

    float steps = (float)(exponent - origin);
    for (int cell = 0; cell < PDE_CELLS; cell++)
        levels->cells[cell] += steps;
    for (int bin = 0; bin < PDE_LOW_BINS; bin++)
        levels->bins[bin] += steps;
    levels->overall = log2f(mantissa) + steps;
}

static float scaled(float difference)
{
    return 0.25f * pde_clamp(difference, -FARTHEST, FARTHEST);
}

/* The clamp lets a mean come back at once from a wild excursion. */
static float follow(float mean, float level, float rate)
{
    return level + (1 - rate) * pde_clamp(mean - level, -2 * FARTHEST, FARTHEST);
}

static void remember(struct pde_feature_memory *restrict memory, const struct levels *levels,
                     float coverage)
{
    if (memory->frames == 0) {
        memcpy(memory->mean, levels->cells, sizeof memory->mean);
        memcpy(memory->smooth, levels->cells, sizeof memory->smooth);
        memcpy(memory->floor, levels->cells, sizeof memory->floor);
        memory->loudness = memory->peak = levels->overall;
    }
    if (coverage < PDE_LEAST_COVERAGE)
        return;
    memory->frames = pde_min_int(memory->frames + 1, MEAN_FRAMES);
    float rate = 1 / (float)memory->frames;
    for (int cell = 0; cell < PDE_CELLS; cell++) {
        float mean = follow(memory->mean[cell], levels->cells[cell], rate);
        float smooth = follow(memory->smooth[cell], levels->cells[cell], pde_max(rate, 0.25f));
        /* The floor climbs faster the farther it is left behind. */
        float floor = memory->floor[cell];
        memory->floor[cell] = pde_min(smooth, floor + pde_max(FLOOR_RISE, 0.025f * (mean - floor)));
        memory->mean[cell] = mean;
        memory->smooth[cell] = smooth;
    }
    bool louder = levels->overall > memory->loudness;
    memory->loudness = follow(memory->loudness, levels->overall, louder ? 0.2f : 0.02f);
    memory->peak = pde_max(memory->loudness, memory->peak - PEAK_FALL);
    memory->depth = memory->peak - levels->overall;
}

/* A root of the power, more so in steady bins: no formant or hum takes over. */
static void find_salience(const struct pde_kernels *kernels, const struct levels *levels,
                          const float *bin_mean, float *restrict salience)
{
    for (int bin = 0; bin < PDE_LOW_BINS; bin++)
        salience[bin] = 0.25f * (levels->bins[bin] - levels->overall) +
                        scaled(levels->bins[bin] - bin_mean[bin]);
    kernels->exp2(salience, salience, PDE_LOW_BINS);
}

void pde_features_extract(struct pde_feature_memory *memory, struct pde_analysis *analysis,
                          struct pde_features *restrict features)
{
    const struct pde_kernels *kernels = analysis->kernels;
    const struct pde_spectrum *spectrum = pde_analysis_spectrum(analysis);
    struct pde_low_spectrum newest_bins;
    struct levels current;
    struct levels newest;
    pde_analysis_power(analysis, current.cells);
    pde_analysis_newest(analysis, newest.cells, &newest_bins);
    extend_band(spectrum->count, current.cells);
    extend_band(spectrum->count, newest.cells);
    if (memory->frames == 0)
        memory->origin = ilogbf(mean_power(current.cells));
    to_levels(kernels, spectrum->re, spectrum->im, memory->origin, &current);
    to_levels(kernels, newest_bins.re, newest_bins.im, memory->origin, &newest);
    remember(memory, &current, analysis->coverage);

    for (int cell = 0; cell < PDE_CELLS; cell++) {
        float level = current.cells[cell];
        features->rise[cell] = scaled(level - memory->mean[cell]);
        features->newest_rise[cell] = scaled(newest.cells[cell] - memory->mean[cell]);
        features->over_floor[cell] = scaled(level - memory->floor[cell] - 3);
        features->shape[cell] =
            0.15f * pde_clamp(level - memory->loudness, -2 * FARTHEST, FARTHEST) + 1;
    }
    PDE_ALIGNED float bin_mean[PDE_LOW_BINS];
    pde_cells_spread_low(memory->mean, bin_mean);
    find_salience(kernels, &current, bin_mean, features->salience[0]);
    find_salience(kernels, &newest, bin_mean, features->salience[1]);
    features->youth = 2 / (float)(memory->frames + 1);
    features->missing = 2 - 2 * analysis->coverage;
}

/* Twice the normalised real part of a times the conjugate of b, for each low cell. */
static void agree(const float *a_re, const float *a_im, const float *b_re, const float *b_im,
                  float b_im_sign, float *restrict cells)
{
    PDE_ALIGNED float product[PDE_LOW_BINS];
    PDE_ALIGNED float power[PDE_LOW_BINS];
    PDE_ALIGNED float cell_power[PDE_LOW_CELLS];
    for (int bin = 0; bin < PDE_LOW_BINS; bin++) {
        product[bin] = a_re[bin] * b_re[bin] + b_im_sign * a_im[bin] * b_im[bin];
        power[bin] = a_re[bin] * a_re[bin] + a_im[bin] * a_im[bin] + b_re[bin] * b_re[bin] +
                     b_im[bin] * b_im[bin];
    }
    pde_cells_pool_low(product, cells);
    pde_cells_pool_low(power, cell_power);
    for (int cell = 0; cell < PDE_LOW_CELLS; cell++)
        cells[cell] *= 4 / (cell_power[cell] + PDE_TINY_ENERGY);
}

/* A triangle wave. */
static void mark_harmonics(float period, float voicing, float *cells)
{
    PDE_ALIGNED float bins[PDE_LOW_BINS];
    for (int bin = 0; bin < PDE_LOW_BINS; bin++) {
        float turns = period * (float)bin / PDE_FRAME;
        bins[bin] = voicing * (6 * fabsf(turns - (float)(int)turns - 0.5f) - 1.5f);
    }
    pde_cells_pool_low(bins, cells);
}

void pde_features_by_cell(const struct pde_features *features, struct pde_analysis *analysis,
                          float period, float voicing, struct pde_cell_features *restrict cells)
{
    const struct pde_spectrum *direct = pde_analysis_spectrum(analysis);
    PDE_ALIGNED float agreement[PDE_COPIES][PDE_CELLS] = {0};
    PDE_ALIGNED float harmonic[PDE_CELLS] = {0};
    PDE_ALIGNED float timing[PDE_CELLS] = {0};
    for (int copy = 0; copy < PDE_COPIES; copy++) {
        const struct pde_low_spectrum *delayed = pde_analysis_copy(analysis, copy, period);
        agree(direct->re, direct->im, delayed->re, delayed->im, 1, agreement[copy]);
    }
    /* The imaginary part, against the bin above. */
    agree(direct->im, direct->re, direct->re + 1, direct->im + 1, -1, timing);
    float stretch = pde_framing_bin_hz(&analysis->settings->framing) / PDE_BIN_HZ;
    mark_harmonics(period * stretch, voicing, harmonic);
    for (int cell = 0; cell < PDE_CELLS; cell++)
        cells[cell] = (struct pde_cell_features){features->rise[cell],
                                                 features->newest_rise[cell],
                                                 features->over_floor[cell],
                                                 features->shape[cell],
                                                 {agreement[0][cell], agreement[1][cell]},
                                                 harmonic[cell],
                                                 timing[cell]};
}
