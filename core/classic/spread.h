/* Carries a value per band over to the spectrum's cells. */
#ifndef PDE_SPREAD_H
#define PDE_SPREAD_H

#include "classic/treble.h"

struct pde_spread {
    uint8_t past_band[PDE_LOW_CELLS]; /* how far each cell lies from its band to the next, of 255 */
    uint8_t band[PDE_LOW_CELLS];
    int first_cell; /* the low cells that the filterbank reaches; the rest is lost */
    int end_cell;
    int bands;
    int treble_bands;
};

void pde_spread_init(struct pde_spread *spread, const struct pde_settings *settings);

/* Writes the low cells, from the filterbank's bands. */
void pde_spread_low(const struct pde_spread *spread, const float *bands, float *cells);

/* Writes every cell. Those that no band reaches get 0. */
void pde_spread_all(const struct pde_spread *spread, const float *bands, float *cells);

#endif
