/* The probability that a frame holds speech. */
#ifndef PDE_PRESENCE_H
#define PDE_PRESENCE_H

#include "classic/floor.h"
#include "kernels/kernels.h"

/* `energy` and `gain` run over bands, and `periodicity` is 0 to 1. */
float pde_presence(const struct pde_kernels *kernels, const struct pde_floor *floor,
                   const float *energy, const float *gain, float periodicity);

#endif
