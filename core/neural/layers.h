/* The two building blocks of the network. */
#ifndef PDE_LAYERS_H
#define PDE_LAYERS_H

#include "neural/shape.h"
#include "neural/weights.h"

enum { PDE_MOST_REACH = 2 };

/* The inputs of pointwise layers: rows of values by lag or bin, and their shifted copies. */
struct pde_rows {
    PDE_ALIGNED float padded[12][PDE_BINS + PDE_MAX_LANES];
    const float *row[24];
    int padded_count;
    int count;
    int width;
};

void pde_rows_init(struct pde_rows *rows, int width);

/* Adds `row` shifted by -reach to reach places, with zeros beyond its ends. */
void pde_rows_add(struct pde_rows *rows, const float *row, int reach);

/* Runs `count` layers, with a ReLU between them, down to one row of output. */
void pde_layers_pointwise(const struct pde_kernels *kernels, const struct pde_pointwise *layers,
                          int count, const struct pde_rows *rows, float *output);

/* Moves `state` on by a frame. `hidden` gets what the last layer reads. */
void pde_layers_recurrent(const struct pde_kernels *kernels, const struct pde_recurrent *block,
                          const float *input, float *state, float *hidden, float *output);

#endif
