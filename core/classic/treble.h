/* Above 4 kHz the paper has no bands. Wide runs of bins stand in for them, as bands that are never
 * periodic. In every array they follow the filterbank's. */
#ifndef PDE_TREBLE_H
#define PDE_TREBLE_H

#include "estimate.h"
#include "settings.h"

/* A band's energy for each bin of unit power that it spans, with the default filterbank. */
#define PDE_ENERGY_PER_BIN 0.004f

/* Up to 8 kHz a band is two cells, or 500 Hz: narrower ones flicker. Above, it is one cell. */
static inline int pde_treble_first_cell(int band)
{
    return PDE_LOW_CELLS + band + pde_min_int(band, PDE_CELLS - PDE_LOW_CELLS - PDE_TREBLE_BANDS);
}

/* How many of them the stream's rate has. */
int pde_treble_bands(const struct pde_framing *framing);

/* Their energies, from the power in each cell. */
void pde_treble_measure(const float *power, int bands, float *energy);

#endif
