#include "neural/features.h"

#include <math.h>
#include <string.h>

enum {
    USED_BANDS = PDE_NET_BANDS - 1,
    LOW_BANDS = 33,
    MEAN_FRAMES = 40,  /* 0.64 s, so that a change of scene is forgotten within 2 s */
    EDGE_SAMPLES = 72, /* more than the padding in a stream's first frame */
    POOL = PDE_BINS / PDE_NET_POOLS,
};

/* Levels are log2 of energy: one step is 3 dB. */
#define DEEPEST_VALLEY 1e-7f /* of a frame's mean energy */
#define FARTHEST_FROM_MEAN 14.0f
#define FLOOR_RISE 0.05f /* per frame */
#define LEVEL_SCALE 0.25f

static float mean_of(const float *values, int count)
{
    return pde_sum(values, count) / (float)count;
}

/* Turns energies into levels in place, and returns the level of their mean. */
static float to_levels(const struct pde_kernels *kernels, float *values, int count)
{
    float mean = mean_of(values, count) + PDE_TINY_ENERGY;
    for (int i = 0; i < count; i++)
        values[i] += DEEPEST_VALLEY * mean;
    kernels->log2(values, values, count);
    return log2f(mean);
}

static float scaled(float level, float reference)
{
    return LEVEL_SCALE * pde_clamp(level - reference, -FARTHEST_FROM_MEAN, FARTHEST_FROM_MEAN);
}

static float scaled_shape(float level, float frame_level)
{
    return LEVEL_SCALE * (level - frame_level) + 1;
}

/* The clamp lets a mean come back at once from a wild excursion. */
static float follow(float mean, float level, float rate)
{
    mean = pde_clamp(mean, level - 2 * FARTHEST_FROM_MEAN, level + FARTHEST_FROM_MEAN);
    return mean + rate * (level - mean);
}

static void band_features(struct pde_feature_memory *memory, const struct pde_kernels *kernels,
                          const struct pde_analysis *analysis, struct pde_features *features)
{
    PDE_ALIGNED float level[PDE_NET_BANDS];
    memcpy(level, analysis->energy, sizeof level);
    float frame_level = to_levels(kernels, level, PDE_NET_BANDS);
    float rate = 1 / (float)memory->frames;
    if (memory->frames == 1)
        memcpy(memory->band_mean, level, sizeof level);
    for (int band = 0; band < USED_BANDS; band++) {
        memory->band_mean[band] = follow(memory->band_mean[band], level[band], rate);
        features->band_rise[band] = scaled(level[band], memory->band_mean[band]);
        features->band_shape[band] = scaled_shape(level[band], frame_level);
    }
    /* The spare band says how far the running means can be trusted yet. */
    features->band_rise[USED_BANDS] = 4 * rate;
    features->band_shape[USED_BANDS] = 0;
}

/* Like eq. 16, favours the bands that stand out from their usual level. */
static void mean_log_pd(const struct pde_kernels *kernels, const struct pde_analysis *analysis,
                        const struct pde_features *features, int first, int end, float *row)
{
    PDE_ALIGNED float weights[PDE_MAX_BANDS] = {0};
    for (int band = first; band < end; band++)
        weights[band] = pde_clamp(
            0.5f + features->band_rise[band] + 0.25f * features->band_shape[band], 0.1f, 2);
    float scale = 0.5f / (PDE_NET_BANDS * mean_of(weights, PDE_NET_BANDS));
    float sums[PDE_LAG_ROWS + PDE_MAX_LANES];
    kernels->sum_lags(analysis->log_pd[0], (struct pde_lags){PDE_NET_FIRST_LAG, PDE_NET_LAST_LAG},
                      weights, end, sums);
    for (int i = 0; i < PDE_NET_LAGS; i++)
        row[i] = scale * sums[PDE_NET_FIRST_LAG + i] + 1.5f;
}

static float spectrum_levels(const struct pde_kernels *kernels, const struct pde_spectrum *spectrum,
                             float *level)
{
    for (int bin = 0; bin < PDE_BINS; bin++)
        level[bin] = pde_spectrum_power(spectrum, bin);
    return to_levels(kernels, level, PDE_BINS);
}

static void bin_features(struct pde_feature_memory *memory, const struct pde_kernels *kernels,
                         const struct pde_spectrum *noisy, struct pde_features *features)
{
    PDE_ALIGNED float level[PDE_BINS];
    float frame_level = spectrum_levels(kernels, noisy, level);
    float rate = 1 / (float)memory->frames;
    if (memory->frames == 1) {
        memcpy(memory->bin_mean, level, sizeof level);
        memcpy(memory->bin_smooth, level, sizeof level);
        memcpy(memory->bin_floor, level, sizeof level);
    }
    for (int bin = 0; bin < PDE_BINS; bin++) {
        float mean = follow(memory->bin_mean[bin], level[bin], rate);
        float smooth = follow(memory->bin_smooth[bin], level[bin], pde_max(rate, 0.2f));
        /* The floor climbs faster the farther it is left behind. */
        float floor = memory->bin_floor[bin];
        floor = pde_min(smooth, floor + pde_max(FLOOR_RISE, 0.025f * (mean - floor)));
        features->bins[PDE_BIN_RISE][bin] = scaled(level[bin], mean);
        features->bins[PDE_BIN_PREVIOUS_RISE][bin] = memory->previous_rise[bin];
        features->bins[PDE_BIN_OVER_FLOOR][bin] = scaled(level[bin], floor + 2);
        features->bins[PDE_BIN_SHAPE][bin] = scaled_shape(level[bin], frame_level);
        memory->previous_rise[bin] = features->bins[PDE_BIN_RISE][bin];
        memory->bin_mean[bin] = mean;
        memory->bin_smooth[bin] = smooth;
        memory->bin_floor[bin] = floor;
    }
}

static void ahead_features(const struct pde_feature_memory *memory,
                           const struct pde_kernels *kernels, const struct pde_transform *transform,
                           const struct pde_input *input, struct pde_features *features)
{
    struct pde_spectrum spectrum;
    PDE_ALIGNED float level[PDE_BINS];
    pde_transform_forward(transform, kernels, input->samples + PDE_HISTORY - PDE_FRAME, &spectrum);
    float frame_level = spectrum_levels(kernels, &spectrum, level);
    float *rise = features->bins[PDE_BIN_AHEAD_RISE];
    for (int bin = 0; bin < PDE_BINS; bin++) {
        rise[bin] = scaled(level[bin], memory->bin_mean[bin]);
        /* A root of the power, more so in steady bins: no formant or hum takes over. */
        spectrum.re[bin] = 0.25f * (level[bin] - frame_level) + rise[bin];
        spectrum.im[bin] = 0;
    }
    for (ptrdiff_t pool = 0; pool < PDE_NET_POOLS; pool++)
        features->pooled_ahead_rise[pool] = mean_of(rise + pool * POOL, POOL);

    PDE_ALIGNED float correlation[PDE_FRAME];
    kernels->exp2(spectrum.re, spectrum.re, PDE_BINS);
    kernels->inverse_dft(&transform->dft, &spectrum, correlation);
    float scale = 8 / correlation[0];
    for (int i = 0; i < PDE_NET_LAGS; i++)
        features->lags[PDE_LAG_AHEAD_PERIOD][i] = scale * correlation[PDE_NET_FIRST_LAG + i];
}

static bool is_zero(const float *samples, int count)
{
    for (int n = 0; n < count; n++)
        if (fabsf(samples[n]) > PDE_SMALLEST_SAMPLE)
            return false;
    return true;
}

void pde_features_extract(struct pde_feature_memory *memory, const struct pde_kernels *kernels,
                          const struct pde_transform *transform, const struct pde_input *input,
                          int group_delay, const struct pde_analysis *analysis,
                          struct pde_features *features, struct pde_spectrum *noisy)
{
    int start = pde_input_frame_start(group_delay);
    const float *raw = input->raw + start;
    pde_transform_forward(transform, kernels, input->samples + start, noisy);
    if (is_zero(raw + 1, PDE_FRAME - 1)) { /* the window hides the first sample */
        /* Silence has no level, so it leaves the running ones alone and raises a flag. */
        *features = (struct pde_features){.band_shape[USED_BANDS] = 4};
        return;
    }
    /* A frame at the edge of silence would drag them down, so it works on a copy. */
    struct pde_feature_memory copy;
    if (is_zero(raw, EDGE_SAMPLES) || is_zero(raw + PDE_FRAME - EDGE_SAMPLES, EDGE_SAMPLES)) {
        copy = *memory;
        memory = &copy;
    }
    if (memory->frames < MEAN_FRAMES)
        memory->frames++;
    band_features(memory, kernels, analysis, features);
    mean_log_pd(kernels, analysis, features, 0, LOW_BANDS, features->lags[PDE_LAG_LOW_PD]);
    mean_log_pd(kernels, analysis, features, LOW_BANDS, USED_BANDS,
                features->lags[PDE_LAG_ENVELOPE_PD]);
    bin_features(memory, kernels, noisy, features);
    ahead_features(memory, kernels, transform, input, features);
}
