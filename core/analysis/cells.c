#include "analysis/cells.h"

#include <string.h>

enum { SINGLES = 64, PAIRS = 16, QUADS = 8, WIDEST = 128 };

#define FOUR(at, step) (at), (at) + (step), (at) + 2 * (step), (at) + 3 * (step)
#define EIGHT(at, step) FOUR(at, step), FOUR((at) + 4 * (step), step)
#define SIXTEEN(at, step) EIGHT(at, step), EIGHT((at) + 8 * (step), step)

/* clang-format off */
const int16_t pde_cell_edges[PDE_CELLS + 1] = {
    SIXTEEN(0, 1), SIXTEEN(16, 1), SIXTEEN(32, 1), SIXTEEN(48, 1), /* to 2 kHz */
    SIXTEEN(64, 2), EIGHT(96, 4), SIXTEEN(128, 8),                 /* to 3, 4 and 8 kHz */
    256, 288, 320, 368, 416, 480, 560, 640, PDE_CELL_BINS,
};
/* clang-format on */

void pde_cells_pool_low(const float *restrict bins, float *restrict cells)
{
    const float *pairs = bins + SINGLES;
    const float *quads = pairs + PAIRS + PAIRS;
    memcpy(cells, bins, SINGLES * sizeof(float));
    for (ptrdiff_t i = 0; i < PAIRS; i++)
        cells[SINGLES + i] = 0.5f * (pairs[2 * i] + pairs[2 * i + 1]);
    for (ptrdiff_t i = 0; i < QUADS; i++)
        cells[SINGLES + PAIRS + i] = 0.25f * pde_sum(quads + 4 * i, 4);
}

void pde_cells_spread_low(const float *restrict cells, float *restrict bins)
{
    float *pairs = bins + SINGLES;
    float *quads = pairs + PAIRS + PAIRS;
    memcpy(bins, cells, SINGLES * sizeof(float));
    for (ptrdiff_t i = 0; i < PAIRS; i++)
        pairs[2 * i] = pairs[2 * i + 1] = cells[SINGLES + i];
    for (ptrdiff_t i = 0; i < QUADS; i++)
        for (int bin = 0; bin < 4; bin++)
            quads[4 * i + bin] = cells[SINGLES + PAIRS + i];
}

static void square(const float *re, const float *im, int count, float *restrict power)
{
    for (int bin = 0; bin < count; bin++)
        power[bin] = re[bin] * re[bin] + im[bin] * im[bin];
}

void pde_cells_power(const float *re, const float *im, int count, float *cells)
{
    float power[WIDEST];
    square(re, im, PDE_LOW_BINS, power);
    pde_cells_pool_low(power, cells);
    memset(cells + PDE_LOW_CELLS, 0, (PDE_CELLS - PDE_LOW_CELLS) * sizeof(float));
    for (int cell = PDE_LOW_CELLS; cell < PDE_CELLS && pde_cell_edges[cell] < count; cell++) {
        int first = pde_cell_edges[cell];
        int there = pde_min_int(pde_cell_width(cell), count - first);
        square(re + first, im + first, there, power);
        cells[cell] = pde_sum(power, there) / (float)pde_cell_width(cell);
    }
}
