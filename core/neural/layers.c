#include "neural/layers.h"

#include <float.h>
#include <string.h>

void pde_rows_init(struct pde_rows *rows, int width)
{
    rows->padded_count = 0;
    rows->count = 0;
    rows->width = width;
}

void pde_rows_add(struct pde_rows *rows, const float *row, int reach)
{
    float *copy = rows->padded[rows->padded_count++] + PDE_MOST_REACH;
    memcpy(copy, row, (size_t)rows->width * sizeof(float));
    for (int i = 0; i < PDE_MOST_REACH; i++)
        copy[-1 - i] = copy[rows->width + i] = 0;
    for (int shift = -reach; shift <= reach; shift++)
        rows->row[rows->count++] = copy + shift;
}

void pde_layers_pointwise(const struct pde_kernels *kernels, const struct pde_pointwise *layers,
                          int count, const struct pde_rows *rows, float *output)
{
    PDE_ALIGNED float hidden[2][PDE_NET_MOST_HIDDEN * PDE_BINS];
    const float *hidden_rows[PDE_NET_MOST_HIDDEN];
    const float *const *inputs = rows->row;
    for (int i = 0; i < count - 1; i++) {
        kernels->pointwise(&layers[i], inputs, rows->width, 0, hidden[i % 2]);
        for (ptrdiff_t row = 0; row < layers[i].outputs; row++)
            hidden_rows[row] = hidden[i % 2] + row * rows->width;
        inputs = hidden_rows;
    }
    kernels->pointwise(&layers[count - 1], inputs, rows->width, -FLT_MAX, output);
}

static void step_gru(const struct pde_kernels *kernels, const struct pde_recurrent *block,
                     const float *input, float *state)
{
    int units = block->from_state.inputs;
    PDE_ALIGNED float gates[3 * PDE_NET_GAIN_UNITS];
    PDE_ALIGNED float fed_back[3 * PDE_NET_GAIN_UNITS];
    kernels->dense(&block->from_input, input, gates);
    kernels->dense(&block->from_state, state, fed_back);
    const float *reset = gates;
    const float *keep = reset + units;
    float *candidate = gates + units + units;

    for (int i = 0; i < 2 * units; i++)
        gates[i] += fed_back[i];
    kernels->sigmoid(gates, gates, 2 * units);
    for (int i = 0; i < units; i++)
        candidate[i] += reset[i] * fed_back[2 * units + i];
    kernels->tanh(candidate, candidate, units);
    for (int i = 0; i < units; i++)
        state[i] = pde_smooth(state[i], candidate[i], keep[i]);
}

void pde_layers_recurrent(const struct pde_kernels *kernels, const struct pde_recurrent *block,
                          const float *input, float *state, float *hidden, float *output)
{
    kernels->dense(&block->in, input, hidden);
    kernels->tanh(hidden, hidden, block->in.outputs);
    step_gru(kernels, block, hidden, state);
    for (int i = 0; i < block->in.outputs; i++)
        hidden[i] += state[i];
    kernels->dense(&block->out, hidden, output);
}
