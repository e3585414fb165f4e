#include "classic/spread.h"

#include "analysis/filterbank.h"

#include <string.h>

#define REACH_ERB 1.3 /* beyond the outer bands' centres */

void pde_spread_init(struct pde_spread *spread, const struct pde_settings *settings)
{
    double bin_hz = pde_framing_bin_hz(&settings->framing);
    double reach = REACH_ERB / settings->erb_step;
    int last = settings->bands - 1;
    *spread = (struct pde_spread){.bands = settings->bands,
                                  .treble_bands = pde_treble_bands(&settings->framing)};
    for (int cell = 0; cell < PDE_LOW_CELLS; cell++) {
        double centre = (pde_cell_edges[cell] + pde_cell_edges[cell + 1] - 1) / 2.0;
        double place = pde_filterbank_place(settings, centre * bin_hz);
        spread->first_cell += place < -reach;
        spread->end_cell += place <= last + reach;
        place = fmin(fmax(place, 0), last);
        spread->band[cell] = (uint8_t)fmin(place, last - 1);
        spread->past_band[cell] = (uint8_t)lround(UINT8_MAX * (place - spread->band[cell]));
    }
}

void pde_spread_low(const struct pde_spread *spread, const float *bands, float *restrict cells)
{
    /* Fetched first, so that the sums can be vectors. */
    float around[PDE_LOW_CELLS][2];
    for (int cell = 0; cell < PDE_LOW_CELLS; cell++)
        memcpy(around[cell], &bands[spread->band[cell]], sizeof *around);
    for (int cell = 0; cell < PDE_LOW_CELLS; cell++) {
        float share = (float)spread->past_band[cell] * (1.0f / UINT8_MAX);
        float value = around[cell][0] + share * (around[cell][1] - around[cell][0]);
        int reached = (cell >= spread->first_cell) & (cell < spread->end_cell);
        cells[cell] = reached ? value : 0;
    }
}

void pde_spread_all(const struct pde_spread *spread, const float *bands, float *cells)
{
    pde_spread_low(spread, bands, cells);
    memset(cells + PDE_LOW_CELLS, 0, (PDE_CELLS - PDE_LOW_CELLS) * sizeof(float));
    for (int band = 0; band < spread->treble_bands; band++)
        for (int cell = pde_treble_first_cell(band); cell < pde_treble_first_cell(band + 1); cell++)
            cells[cell] = bands[spread->bands + band];
}
