/* The network's layers and functions. */
#include "kernels/vector.h"

enum {
    COLUMN = PDE_MAX_LANES, /* outputs that a dense layer stores side by side */
    VECTORS = COLUMN / LANES,
    PLACE_BLOCK = 4,
    SHARED_INPUT_STEPS = INT32_MAX / PDE_MOST_SHARED_STEPS,
};

typedef int16_t vshort __attribute__((vector_size(LANES * sizeof(int16_t))));

/* Integer multiplies do twice the work per instruction. Rounds `count` values, so that the
 * largest is `most` steps, and returns the size of one step. */
INLINE float round_to_steps(const float *input, ptrdiff_t count, float most, int16_t *rounded)
{
    vfloat highest = vsplat(1e-20f);
    vfloat lowest = vsplat(0);
    UNROLL_TWICE
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        highest = vmax(highest, vload(input + i));
        lowest = vmin(lowest, vload(input + i));
    }
    vfloat peaks = vmax(highest, -lowest);
    float peak = 0;
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        peak = pde_max(peak, peaks[lane]);

    float steps_per_unit = most / peak;
    UNROLL_TWICE
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        /* The conversion truncates, so the values are made positive for it. */
        vint steps = __builtin_convertvector(vload(input + i) * steps_per_unit + 32768.5f, vint);
        vshort narrow = __builtin_convertvector(steps - 32768, vshort);
        memcpy(rounded + i, &narrow, sizeof narrow);
    }
    return peak / most;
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
        for (ptrdiff_t v = 0; v < (ptrdiff_t)columns * VECTORS; v++) {
            ptrdiff_t at = v / VECTORS * column_size + i * COLUMN + v % VECTORS * 2 * LANES;
            sum[v] = vadd_pairs(sum[v], vwiden_pairs(weights + at), input + i);
        }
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
    float step = round_to_steps(input, layer->inputs, INT16_MAX, rounded);
    int start = 0;
    for (; start + 2 * COLUMN <= layer->outputs; start += 2 * COLUMN)
        dense_block(layer, rounded, step, start, 2, output);
    if (start < layer->outputs)
        dense_block(layer, rounded, step, start, 1, output);
}

/* One call of the shared kernel, once its input is rounded. */
struct shared_job {
    const struct pde_shared *layer;
    const int16_t *input;
    ptrdiff_t step;
    float unit; /* of the input */
    const float *extra;
    float lowest;
    float *output;
};

/* `vectors` (1 or 2) of outputs from `first` on, at `places` places from `place` on. */
INLINE void shared_block(struct shared_job job, ptrdiff_t place, int places, ptrdiff_t first,
                         int vectors)
{
    const struct pde_shared *layer = job.layer;
    ptrdiff_t outputs = layer->outputs;
    const int16_t *input = job.input + place * job.step;
    vint sum[2 * PLACE_BLOCK] = {0};
    UNROLL_TWICE
    for (ptrdiff_t in = 0; in < layer->inputs; in += 2) {
        UNROLL
        for (ptrdiff_t i = 0; i < (ptrdiff_t)places * vectors; i++) {
            ptrdiff_t column = first + i % vectors * LANES;
            sum[i] = vadd_pairs(sum[i], vload_pairs(layer->weights + in * outputs + 2 * column),
                                input + i / vectors * job.step + in);
        }
    }
    UNROLL
    for (ptrdiff_t v = 0; v < vectors; v++) {
        vfloat scale = job.unit * vrow(layer->scale + first, v);
        vfloat bias = vrow(layer->bias + first, v);
        UNROLL
        for (ptrdiff_t i = 0; i < places; i++) {
            ptrdiff_t at = (place + i) * outputs + first + v * LANES;
            vfloat value = bias + scale * __builtin_convertvector(sum[i * vectors + v], vfloat);
            if (job.extra)
                value += vload(job.extra + at);
            vstore(job.output + at, vmax(value, vsplat(job.lowest)));
        }
    }
}

INLINE void shared_places(struct shared_job job, ptrdiff_t place, int places)
{
    int first = 0;
    for (; first + 2 * LANES <= job.layer->outputs; first += 2 * LANES)
        shared_block(job, place, places, first, 2);
    if (first < job.layer->outputs)
        shared_block(job, place, places, first, 1);
}

void KERNEL(shared)(const struct pde_shared *layer, const float *input, int step, int places,
                    const float *extra, float lowest, float *output)
{
    PDE_ALIGNED int16_t rounded[PDE_MOST_SHARED_SPAN];
    int span = (places - 1) * step + layer->inputs;
    float unit = round_to_steps(input, span, SHARED_INPUT_STEPS, rounded);
    struct shared_job job = {layer, rounded, step, unit, extra, lowest, output};
    int place = 0;
    for (; place + PLACE_BLOCK <= places; place += PLACE_BLOCK)
        shared_places(job, place, PLACE_BLOCK);
    if (place < places)
        shared_places(job, place, 2);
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
