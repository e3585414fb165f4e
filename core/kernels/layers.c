/* The network's layers and functions. */
#include "kernels/vector.h"

enum {
    COLUMN = PDE_MAX_LANES, /* outputs that a dense layer stores side by side */
    VECTORS = COLUMN / LANES,
    UNROLLED = 4 / VECTORS * (LANES == 4 ? 2 : 1), /* inputs per step, to hide the adds' latency */
    OUTPUT_BLOCK = 8,
};

void KERNEL(dense)(const struct pde_dense *layer, const float *input, float *output)
{
    const int8_t *weights = layer->weights;
    for (int start = 0; start < layer->outputs; start += COLUMN) {
        vfloat sum[UNROLLED][VECTORS] = {0};
        int i = 0;
        for (; i + UNROLLED <= layer->inputs; i += UNROLLED) {
            UNROLL
            for (int step = 0; step < UNROLLED * VECTORS; step++, weights += LANES)
                sum[step / VECTORS][step % VECTORS] +=
                    input[i + step / VECTORS] * vload_int8(weights);
        }
        for (; i < layer->inputs; i++) {
            UNROLL
            for (int v = 0; v < VECTORS; v++, weights += LANES)
                sum[0][v] += input[i] * vload_int8(weights);
        }
        UNROLL
        for (int v = 0; v < VECTORS; v++) {
            int at = start + v * LANES;
            UNROLL
            for (int step = 1; step < UNROLLED; step++)
                sum[0][v] += sum[step][v];
            vstore(output + at, vload(layer->bias + at) + vload(layer->scale + at) * sum[0][v]);
        }
    }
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
    return 1 / (1 + vexp2(x * -1.44269504f));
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
