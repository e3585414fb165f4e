/* Carries the bands' gains and comb weights over to the low cells. */
#ifndef PDE_SPREAD_H
#define PDE_SPREAD_H

#include "estimate.h"
#include "settings.h"

struct pde_spread {
    float past_band[PDE_LOW_CELLS]; /* how far each cell lies from its band to the next, 0 to 1 */
    uint8_t band[PDE_LOW_CELLS];
    int first_cell; /* those that the bands reach; the rest is lost */
    int end_cell;
};

void pde_spread_init(struct pde_spread *spread, const struct pde_settings *settings);

void pde_spread_run(const struct pde_spread *spread, const struct pde_settings *settings,
                    struct pde_estimate *estimate);

#endif
