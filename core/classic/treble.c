#include "classic/treble.h"

int pde_treble_bands(const struct pde_framing *framing)
{
    int bands = 0;
    while (bands < PDE_TREBLE_BANDS &&
           pde_cell_edges[pde_treble_first_cell(bands)] < framing->size / 2)
        bands++;
    return bands;
}

void pde_treble_measure(const float *power, int bands, float *energy)
{
    for (int band = 0; band < bands; band++) {
        energy[band] = PDE_TINY_ENERGY;
        for (int cell = pde_treble_first_cell(band); cell < pde_treble_first_cell(band + 1); cell++)
            energy[band] += PDE_ENERGY_PER_BIN * power[cell] * (float)pde_cell_width(cell);
    }
}
