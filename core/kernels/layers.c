/* The network's layers and functions. */
#include "kernels/vector.h"

enum {
    COLUMN = PDE_MAX_LANES, /* outputs that a dense layer stores side by side */
    VECTORS = COLUMN / LANES,
    OUTPUT_BLOCK = 8,
};

typedef int16_t vshort __attribute__((vector_size(LANES * sizeof(int16_t))));

/* Integer multiplies do twice the work per instruction. Returns the size of one step. */
INLINE float round_to_16_bits(const float *input, int count, int16_t *rounded)
{
    PDE_ALIGNED float padded[PDE_MOST_DENSE_INPUTS + LANES];
    memcpy(padded, input, (size_t)count * sizeof(float));
    vstore(padded + count, vsplat(0));
    vfloat peaks = vsplat(1e-20f);
    for (int i = 0; i < count; i += LANES)
        peaks = vmax(peaks, vmax(vload(padded + i), -vload(padded + i)));
    float peak = 0;
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        peak = pde_max(peak, peaks[lane]);

    float steps_per_unit = INT16_MAX / peak;
    for (int i = 0; i < count; i += LANES) {
        /* The conversion truncates, so the values are made positive for it. */
        vint steps = __builtin_convertvector(vload(padded + i) * steps_per_unit + 32768.5f, vint);
        vshort narrow = __builtin_convertvector(steps - 32768, vshort);
        memcpy(rounded + i, &narrow, sizeof narrow);
    }
    return peak / INT16_MAX;
}

/* The outputs of `columns` (1 or 2) columns from `start` on. */
INLINE void dense_block(const struct pde_dense *layer, const int16_t *input, float step, int start,
                        int columns, float *output)
{
    ptrdiff_t column_size = (ptrdiff_t)layer->inputs * COLUMN;
    const int8_t *weights = layer->weights + start / COLUMN * column_size;
    vint sum[2 * VECTORS] = {0};
    UNROLL_TWICE
    for (ptrdiff_t i = 0; i < layer->inputs; i += 2) {
        UNROLL
        for (ptrdiff_t v = 0; v < (ptrdiff_t)columns * VECTORS; v++)
            sum[v] += vdot_pairs(weights + v / VECTORS * column_size + i * COLUMN +
                                     v % VECTORS * 2 * LANES,
                                 input + i);
    }
    UNROLL
    for (int v = 0; v < columns * VECTORS; v++) {
        int at = start + v * LANES;
        vstore(output + at, vload(layer->bias + at) + step * vload(layer->scale + at) *
                                                          __builtin_convertvector(sum[v], vfloat));
    }
}

void KERNEL(dense)(const struct pde_dense *layer, const float *input, float *output)
{
    PDE_ALIGNED int16_t rounded[PDE_MOST_DENSE_INPUTS];
    float step = round_to_16_bits(input, layer->inputs, rounded);
    int start = 0;
    for (; start + 2 * COLUMN <= layer->outputs; start += 2 * COLUMN)
        dense_block(layer, rounded, step, start, 2, output);
    if (start < layer->outputs)
        dense_block(layer, rounded, step, start, 1, output);
}

INLINE void pointwise_block(const struct pde_pointwise *layer, const float *const *inputs,
                            int width, float lowest, int first, int count, float *output)
{
    for (int at = 0; at < width; at += LANES) {
        vfloat sum[OUTPUT_BLOCK];
        UNROLL
        for (int o = 0; o < count; o++)
            sum[o] = vsplat(layer->bias[first + o]);
        for (int i = 0; i < layer->inputs; i++) {
            const float *weights = &layer->weights[i * layer->outputs + first];
            vfloat x = vload(inputs[i] + at);
            UNROLL
            for (int o = 0; o < count; o++)
                sum[o] += weights[o] * x;
        }
        UNROLL
        for (int o = 0; o < count; o++)
            vstore(&output[(first + o) * width + at], vmax(sum[o], vsplat(lowest)));
    }
}

void KERNEL(pointwise)(const struct pde_pointwise *layer, const float *const *inputs, int width,
                       float lowest, float *output)
{
    if (layer->outputs == 1) {
        pointwise_block(layer, inputs, width, lowest, 0, 1, output);
        return;
    }
    for (int first = 0; first < layer->outputs; first += OUTPUT_BLOCK)
        pointwise_block(layer, inputs, width, lowest, first, OUTPUT_BLOCK, output);
}

INLINE vfloat vsigmoid(vfloat x)
{
    return 1 / (1 + vexp2(x * -PDE_LOG2_E));
}

INLINE vfloat vtanh(vfloat x)
{
    return 2 * vsigmoid(2 * x) - 1;
}

#define MAP_KERNEL(name) \
    void KERNEL(name)(const float *input, float *output, int count) \
    { \
        for (int i = 0; i < count; i += LANES) \
            vstore(output + i, v##name(vload(input + i))); \
    }

MAP_KERNEL(log2)
MAP_KERNEL(exp2)
MAP_KERNEL(sigmoid)
MAP_KERNEL(tanh)
