/* The shared layers and the GRU with their gradients, for layers.py. PyTorch's own pass over
 * memory many times for each small product, and take four times as long. */
#include "kernels/vector.h"
#include "pdenhance.h"

enum { MOST_VALUES = 16384, MOST_ROWS = 7, MOST_VECTORS = LANES == 16 ? 3 : 1 };

/* Entry (row, column) is at[row * down + column * across]. */
struct matrix {
    const float *at;
    ptrdiff_t down;
    ptrdiff_t across;
};

/* Each frame has `size` values, and `places` runs of `inputs` of them, `step` apart. */
struct shared_shape {
    int frames, size, places, step, inputs, outputs, rectified;
};

/* Tensors are [tile][frame][row][unit], or [row][frame][unit] in a single tile. */
struct gru_shape {
    int tiles, frames, rows, units, frame_stride, row_stride;
};

PDE_API void shared_forward(const struct shared_shape *shape, const float *input,
                            const float *weights, const float *bias, const float *extra,
                            float *output);
PDE_API void shared_backward(const struct shared_shape *shape, const float *input,
                             const float *transposed, const float *output, const float *by_output,
                             float *by_input, float *by_weights, float *by_bias, float *by_extra);
PDE_API void gru_forward(const struct gru_shape *shape, const float *input,
                         const float *first_state, const float *weights, const float *bias,
                         float *states, float *gates);
PDE_API void gru_backward(const struct gru_shape *shape, const float *input,
                          const float *first_state, const float *transposed, const float *states,
                          const float *gates, const float *by_states, float *by_input,
                          float *by_weights, float *by_bias);

INLINE void add_block(int rows, int vectors, int terms, struct matrix a, const float *b,
                      ptrdiff_t b_down, float *c, ptrdiff_t c_down)
{
    vfloat sum[MOST_ROWS][MOST_VECTORS] = {0};
    for (ptrdiff_t term = 0; term < terms; term++) {
        UNROLL
        for (ptrdiff_t row = 0; row < rows; row++) {
            UNROLL
            for (int v = 0; v < vectors; v++)
                sum[row][v] += a.at[row * a.down + term * a.across] * vrow(b + term * b_down, v);
        }
    }
    UNROLL
    for (ptrdiff_t row = 0; row < rows; row++) {
        UNROLL
        for (int v = 0; v < vectors; v++)
            vset_row(c + row * c_down, v, vrow(c + row * c_down, v) + sum[row][v]);
    }
}

INLINE void add_columns(int rows, int vectors, int terms, struct matrix a, const float *b,
                        ptrdiff_t b_down, float *c, ptrdiff_t c_down)
{
    for (int step; rows > 0; rows -= step, a.at += step * a.down, c += step * c_down) {
        step = rows % MOST_ROWS == 0 ? MOST_ROWS : rows >= 4 ? 4 : 1;
        if (step == MOST_ROWS)
            add_block(MOST_ROWS, vectors, terms, a, b, b_down, c, c_down);
        else if (step == 4)
            add_block(4, vectors, terms, a, b, b_down, c, c_down);
        else
            add_block(1, vectors, terms, a, b, b_down, c, c_down);
    }
}

/* c += a b, where the rows of c may overlap. */
static void add_product(int rows, int terms, int columns, struct matrix a, const float *b, float *c,
                        ptrdiff_t c_down)
{
    for (int first = 0, vectors; first < columns; first += vectors * LANES) {
        int left = (columns - first) / LANES;
        vectors = pde_min_int(left == 4 ? 2 : left, MOST_VECTORS);
        if (vectors == MOST_VECTORS)
            add_columns(rows, MOST_VECTORS, terms, a, b + first, columns, c + first, c_down);
        else if (vectors == 2)
            add_columns(rows, MOST_VECTORS > 2 ? 2 : 1, terms, a, b + first, columns, c + first,
                        c_down);
        else
            add_columns(rows, 1, terms, a, b + first, columns, c + first, c_down);
    }
}

static void copy(float *to, const float *from, ptrdiff_t count)
{
    memcpy(to, from, (size_t)count * sizeof(float));
}

static void add(float *to, const float *from, int count)
{
    for (int i = 0; i < count; i += LANES)
        vstore(to + i, vload(to + i) + vload(from + i));
}

/* `weights` is [inputs][outputs], and `bias` [places][outputs]. `extra` may be NULL. */
void shared_forward(const struct shared_shape *shape, const float *input, const float *weights,
                    const float *bias, const float *extra, float *output)
{
    PDE_ALIGNED float padded[MOST_VALUES] = {0};
    int count = shape->places * shape->outputs;
    for (ptrdiff_t frame = 0; frame < shape->frames; frame++, output += count) {
        copy(padded + (shape->inputs - shape->step) / 2, input + frame * shape->size, shape->size);
        copy(output, bias, count);
        if (extra)
            add(output, extra + frame * count, count);
        add_product(shape->places, shape->inputs, shape->outputs,
                    (struct matrix){padded, shape->step, 1}, weights, output, shape->outputs);
        for (int i = 0; shape->rectified && i < count; i += LANES)
            vstore(output + i, vmax(vload(output + i), vsplat(0)));
    }
}

/* `by_x` is the gradient by x. Those by the input and the extra may be NULL. */
void shared_backward(const struct shared_shape *shape, const float *input, const float *transposed,
                     const float *output, const float *by_output, float *by_input,
                     float *by_weights, float *by_bias, float *by_extra)
{
    PDE_ALIGNED float padded[MOST_VALUES] = {0};
    PDE_ALIGNED float by_padded[MOST_VALUES];
    PDE_ALIGNED float by_sum[MOST_VALUES];
    int count = shape->places * shape->outputs;
    int margin = (shape->inputs - shape->step) / 2;
    for (ptrdiff_t frame = 0; frame < shape->frames; frame++) {
        copy(padded + margin, input + frame * shape->size, shape->size);
        copy(by_sum, by_output + frame * count, count);
        for (int i = 0; shape->rectified && i < count; i += LANES)
            vstore(by_sum + i,
                   vselect(vload(output + frame * count + i) > 0, vload(by_sum + i), vsplat(0)));
        add(by_bias, by_sum, count);
        add_product(shape->inputs, shape->places, shape->outputs,
                    (struct matrix){padded, 1, shape->step}, by_sum, by_weights, shape->outputs);
        if (by_extra)
            copy(by_extra + frame * count, by_sum, count);
        if (!by_input)
            continue;
        memset(by_padded, 0, (size_t)(shape->size + 2 * margin) * sizeof(float));
        add_product(shape->places, shape->outputs, shape->inputs,
                    (struct matrix){by_sum, shape->outputs, 1}, transposed, by_padded, shape->step);
        copy(by_input + frame * shape->size, by_padded + margin, shape->size);
    }
}

/* `weights` is [2][units][3 units] and `bias` [2][3 units]: from the input, and from the state.
 * `gates` gets four values for each of `states`. */
void gru_forward(const struct gru_shape *shape, const float *input, const float *first_state,
                 const float *weights, const float *bias, float *states, float *gates)
{
    PDE_ALIGNED float sums[2][MOST_VALUES];
    int rows = shape->rows;
    int units = shape->units;
    ptrdiff_t width = 3L * units;
    for (ptrdiff_t tile = 0; tile < shape->tiles; tile++) {
        struct matrix state = {first_state + tile * rows * units, units, 1};
        for (ptrdiff_t frame = 0; frame < shape->frames; frame++) {
            ptrdiff_t start = tile * shape->frames * rows * units + frame * shape->frame_stride;
            const struct matrix factors[2] = {{input + start, shape->row_stride, 1}, state};
            for (ptrdiff_t side = 0; side < 2; side++) {
                for (ptrdiff_t row = 0; row < rows; row++)
                    copy(sums[side] + row * width, bias + side * width, width);
                add_product(rows, units, (int)width, factors[side], weights + side * units * width,
                            sums[side], width);
            }
            for (ptrdiff_t row = 0; row < rows; row++) {
                for (ptrdiff_t unit = 0; unit < units; unit += LANES, gates += 4L * LANES) {
                    const float *driven = sums[0] + row * width + unit;
                    const float *fed = sums[1] + row * width + unit;
                    vfloat reset = vsigmoid(vload(driven) + vload(fed));
                    vfloat keep = vsigmoid(vload(driven + units) + vload(fed + units));
                    vfloat fed_back = vload(fed + units + units);
                    vfloat candidate = vtanh(vload(driven + units + units) + reset * fed_back);
                    vfloat before = vload(state.at + row * state.down + unit);
                    vstore(states + start + row * shape->row_stride + unit,
                           candidate + keep * (before - candidate));
                    memcpy(gates, (vfloat[]){reset, keep, candidate, fed_back}, 4 * sizeof(vfloat));
                }
            }
            state = (struct matrix){states + start, shape->row_stride, 1};
        }
    }
}

/* One frame's gradients by the two sets of sums. `by_state` moves back by the direct path. */
static void back_through_gates(const struct gru_shape *shape, struct matrix before,
                               const float *gates, const float *by_output, float *by_state,
                               float by_sums[2][MOST_VALUES])
{
    ptrdiff_t units = shape->units;
    for (ptrdiff_t row = 0; row < shape->rows; row++) {
        for (ptrdiff_t unit = 0; unit < units; unit += LANES, gates += 4L * LANES) {
            vfloat reset = vrow(gates, 0);
            vfloat keep = vrow(gates, 1);
            vfloat candidate = vrow(gates, 2);
            float *carried = by_state + row * units + unit;
            vfloat total = vload(carried) + vload(by_output + row * shape->row_stride + unit);
            vfloat by_candidate = total * (1 - keep) * (1 - candidate * candidate);
            vfloat change = vload(before.at + row * before.down + unit) - candidate;
            for (int side = 0; side < 2; side++) {
                float *by_sum = by_sums[side] + 3 * row * units + unit;
                vstore(by_sum, by_candidate * vrow(gates, 3) * reset * (1 - reset));
                vstore(by_sum + units, total * change * keep * (1 - keep));
                vstore(by_sum + 2 * units, side ? by_candidate * reset : by_candidate);
            }
            vstore(carried, total * keep);
        }
    }
}

/* `transposed` is [2][3 units][units]. The three gradients that it writes start at zero. */
void gru_backward(const struct gru_shape *shape, const float *input, const float *first_state,
                  const float *transposed, const float *states, const float *gates,
                  const float *by_states, float *by_input, float *by_weights, float *by_bias)
{
    PDE_ALIGNED float by_sums[2][MOST_VALUES];
    int rows = shape->rows;
    int units = shape->units;
    ptrdiff_t width = 3L * units;
    for (ptrdiff_t tile = 0; tile < shape->tiles; tile++) {
        PDE_ALIGNED float by_state[MOST_VALUES] = {0};
        for (ptrdiff_t frame = shape->frames - 1; frame >= 0; frame--) {
            ptrdiff_t start = tile * shape->frames * rows * units + frame * shape->frame_stride;
            struct matrix factors[2] = {{input + start, shape->row_stride, 1},
                                        {first_state + tile * rows * units, units, 1}};
            if (frame > 0)
                factors[1] =
                    (struct matrix){states + start - shape->frame_stride, shape->row_stride, 1};
            back_through_gates(shape, factors[1],
                               gates + (tile * shape->frames + frame) * rows * 4 * units,
                               by_states + start, by_state, by_sums);
            for (ptrdiff_t side = 0; side < 2; side++) {
                for (ptrdiff_t row = 0; row < rows; row++)
                    add(by_bias + side * width, by_sums[side] + row * width, (int)width);
                add_product(units, rows, (int)width,
                            (struct matrix){factors[side].at, 1, factors[side].down}, by_sums[side],
                            by_weights + side * units * width, width);
                add_product(rows, (int)width, units, (struct matrix){by_sums[side], width, 1},
                            transposed + side * units * width, side ? by_state : by_input + start,
                            side ? units : shape->row_stride);
            }
        }
    }
}
