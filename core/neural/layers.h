/* The recurrent block that the pitch and the gains both use. */
#ifndef PDE_LAYERS_H
#define PDE_LAYERS_H

#include "neural/shape.h"
#include "neural/weights.h"

#include <float.h>

/* The `lowest` of a shared layer. */
#define PDE_RECTIFIED 0.0f
#define PDE_LINEAR (-FLT_MAX)

/* Moves `state` on by a frame. `hidden` gets what the last layer reads. */
void pde_layers_recurrent(const struct pde_kernels *kernels, const struct pde_recurrent *block,
                          const float *input, float *state, float *hidden, float *output);

#endif
