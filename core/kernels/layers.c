/* The network's layers and functions. */
#include "kernels/vector.h"

enum {
    COLUMN = PDE_MAX_LANES, /* outputs that a dense layer stores side by side */
    VECTORS = COLUMN / LANES,
    PLACE_BLOCK = 4,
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

/* `vectors` (1 or 2) of outputs from `first` on, at `places` places. */
INLINE void shared_block(const struct pde_shared *layer, const float *input, ptrdiff_t step,
                         int places, ptrdiff_t first, int vectors, const float *extra, float lowest,
                         float *output)
{
    ptrdiff_t outputs = layer->outputs;
    vfloat sum[PLACE_BLOCK][2];
    UNROLL
    for (ptrdiff_t i = 0; i < (ptrdiff_t)places * vectors; i++)
        sum[i / vectors][i % vectors] = vrow(layer->bias + first, i % vectors);
    UNROLL_TWICE
    for (ptrdiff_t in = 0; in < layer->inputs; in++) {
        UNROLL
        for (ptrdiff_t i = 0; i < (ptrdiff_t)places * vectors; i++)
            sum[i / vectors][i % vectors] +=
                input[i / vectors * step + in] *
                vrow(layer->weights + in * outputs + first, i % vectors);
    }
    UNROLL
    for (ptrdiff_t i = 0; i < (ptrdiff_t)places * vectors; i++) {
        ptrdiff_t at = i / vectors * outputs + first + i % vectors * LANES;
        vfloat value = sum[i / vectors][i % vectors];
        vstore(output + at, vmax(extra ? value + vload(extra + at) : value, vsplat(lowest)));
    }
}

INLINE void shared_places(const struct pde_shared *layer, const float *input, int step, int places,
                          const float *extra, float lowest, float *output)
{
    int first = 0;
    for (; first + 2 * LANES <= layer->outputs; first += 2 * LANES)
        shared_block(layer, input, step, places, first, 2, extra, lowest, output);
    if (first < layer->outputs)
        shared_block(layer, input, step, places, first, 1, extra, lowest, output);
}

void KERNEL(shared)(const struct pde_shared *layer, const float *input, int step, int places,
                    const float *extra, float lowest, float *output)
{
    for (ptrdiff_t place = 0; place < places; place += PLACE_BLOCK) {
        ptrdiff_t at = place * layer->outputs;
        const float *added = extra ? extra + at : NULL;
        if (place + PLACE_BLOCK <= places)
            shared_places(layer, input + place * step, step, PLACE_BLOCK, added, lowest,
                          output + at);
        else
            shared_places(layer, input + place * step, step, 2, added, lowest, output + at);
    }
}

/* In two passes, as in one the CPU would wait for each gate before it starts on the candidate. */
void KERNEL(gru)(float *from_input, const float *from_state, int units, int places, float *state)
{
    ptrdiff_t gate_count = 2 * (ptrdiff_t)units;
    ptrdiff_t stride = gate_count + units;
    for (ptrdiff_t first = 0; first < places * stride; first += stride)
        for (ptrdiff_t at = first; at < first + gate_count; at += LANES)
            vstore(from_input + at, vsigmoid(vload(from_input + at) + vload(from_state + at)));

    for (ptrdiff_t place = 0; place < places; place++) {
        for (ptrdiff_t unit = 0; unit < units; unit += LANES) {
            ptrdiff_t at = place * stride + unit;
            vfloat reset = vload(from_input + at);
            vfloat keep = vload(from_input + at + units);
            at += gate_count;
            vfloat candidate = vtanh(vload(from_input + at) + reset * vload(from_state + at));
            float *kept = state + place * units + unit;
            vstore(kept, candidate + keep * (vload(kept) - candidate));
        }
    }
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
