/* Gains above 4 kHz, where the paper has no bands: a Wiener gain over a tracked floor. */
#ifndef PDE_TREBLE_H
#define PDE_TREBLE_H

#include "analysis/analysis.h"
#include "classic/floor.h"

enum { PDE_TREBLE_CELLS = PDE_CELLS - PDE_LOW_CELLS };

/* All zeros is the state of a new stream. */
struct pde_treble {
    struct pde_floor floor;
    float passed[PDE_TREBLE_CELLS]; /* the energy that the previous frame's gains let through */
};

/* Writes the gains of the cells from PDE_LOW_CELLS on. */
void pde_treble_estimate(struct pde_treble *treble, const struct pde_settings *settings,
                         struct pde_analysis *analysis, float *gain);

#endif
