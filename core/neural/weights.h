/* The trained layers. embed_weights.py makes their definition from weights.bin. */
#ifndef PDE_WEIGHTS_H
#define PDE_WEIGHTS_H

#include "kernels/kernels.h"

/* A dense layer, then a GRU whose gates are in PyTorch's order: reset, keep, candidate. */
struct pde_recurrent {
    struct pde_dense in;
    struct pde_dense from_input;
    struct pde_dense from_state;
    struct pde_dense out;
};

struct pde_weights {
    struct pde_recurrent pitch;
    struct pde_pointwise lag_layers[2];
    struct pde_recurrent gain;
    struct pde_pointwise bin_layers[3];
};

extern const struct pde_weights pde_weights;

#endif
