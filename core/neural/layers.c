#include "neural/layers.h"

void pde_layers_recurrent(const struct pde_kernels *kernels, const struct pde_recurrent *block,
                          const float *input, float *state, float *hidden, float *output)
{
    int units = block->first.outputs;
    PDE_ALIGNED float from_input[3 * PDE_NET_TRUNK_UNITS];
    PDE_ALIGNED float from_state[3 * PDE_NET_TRUNK_UNITS];
    kernels->dense(&block->first, input, hidden);
    kernels->tanh(hidden, hidden, units);
    kernels->dense(&block->gru.from_input, hidden, from_input);
    kernels->dense(&block->gru.from_state, state, from_state);
    kernels->gru(from_input, from_state, units, 1, state);
    for (int i = 0; i < units; i++)
        hidden[i] += state[i];
    kernels->dense(&block->last, hidden, output);
}
