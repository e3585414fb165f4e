#include "classic/spread.h"

#include "analysis/filterbank.h"

#define REACH_ERB 1.3 /* beyond the outer bands' centres */

void pde_spread_init(struct pde_spread *spread, const struct pde_settings *settings)
{
    double bin_hz = pde_framing_bin_hz(&settings->framing);
    double reach = REACH_ERB / settings->erb_step;
    int last = settings->bands - 1;
    *spread = (struct pde_spread){0};
    for (int cell = 0; cell < PDE_LOW_CELLS; cell++) {
        double centre = (pde_cell_edges[cell] + pde_cell_edges[cell + 1] - 1) / 2.0;
        double place = pde_filterbank_place(settings, centre * bin_hz);
        spread->first_cell += place < -reach;
        spread->end_cell += place <= last + reach;
        place = fmin(fmax(place, 0), last);
        spread->band[cell] = (uint8_t)fmin(place, last - 1);
        spread->past_band[cell] = (float)(place - spread->band[cell]);
    }
}

static void interpolate(const struct pde_spread *spread, const float *bands, float scale,
                        float *cells)
{
    memset(cells, 0, PDE_LOW_CELLS * sizeof(float));
    for (int cell = spread->first_cell; cell < spread->end_cell; cell++) {
        const float *below = &bands[spread->band[cell]];
        cells[cell] = scale * (below[0] + spread->past_band[cell] * (below[1] - below[0]));
    }
}

void pde_spread_run(const struct pde_spread *spread, const struct pde_settings *settings,
                    struct pde_estimate *estimate)
{
    interpolate(spread, estimate->bands.gain, 1, estimate->gain);
    memset(estimate->comb, 0, sizeof estimate->comb);
    if (!estimate->voiced)
        return;
    /* Half from either side, if there is a side ahead. */
    bool both = !settings->framing.low_latency;
    interpolate(spread, estimate->bands.comb, both ? 0.5f : 1, estimate->comb[0]);
    if (both)
        memcpy(estimate->comb[1], estimate->comb[0], sizeof estimate->comb[1]);
}
