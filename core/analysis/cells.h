/* Cells: runs of bins that share a level and a gain. They are one bin wide below 2 kHz, where
 * harmonics can be told apart, and ever wider above. A bin is 31.25 Hz, or as near as the rate
 * allows. */
#ifndef PDE_CELLS_H
#define PDE_CELLS_H

#include "common.h"

enum {
    PDE_CELLS = 112,
    PDE_LOW_CELLS = 88, /* those under 4 kHz, which every stream has */
    PDE_LOW_BINS = PDE_FRAME / 2,
    PDE_CELL_BINS = 768, /* to 24 kHz; any above take the last cell's gain */
    PDE_COPIES = 2,      /* delayed ones, for the comb */
};

#define PDE_BIN_HZ ((float)PDE_RATE / PDE_FRAME)

/* The first bin of each cell, and the end of the last one. */
extern const int16_t pde_cell_edges[PDE_CELLS + 1];

/* The mean over each low cell of a value per bin. */
void pde_cells_pool_low(const float *bins, float *cells);

/* The reverse: each low bin gets its cell's value. */
void pde_cells_spread_low(const float *cells, float *bins);

/* The mean power in every cell, of a spectrum that is zero from bin `count` on. */
void pde_cells_power(const float *re, const float *im, int count, float *cells);

static inline int pde_cell_width(int cell)
{
    return pde_cell_edges[cell + 1] - pde_cell_edges[cell];
}

#endif
