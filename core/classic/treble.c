#include "classic/treble.h"

#include "classic/gain.h"

void pde_treble_estimate(struct pde_treble *treble, const struct pde_settings *settings,
                         struct pde_analysis *analysis, float *gain)
{
    float power[PDE_CELLS];
    float energy[PDE_TREBLE_CELLS];
    pde_analysis_power(analysis, power);
    for (int i = 0; i < PDE_TREBLE_CELLS; i++)
        energy[i] = power[PDE_LOW_CELLS + i] + PDE_TINY_ENERGY;
    if (treble->floor.frames == 0)
        pde_floor_start(&treble->floor, PDE_TREBLE_CELLS, energy, 1);
    else
        pde_floor_update(&treble->floor, settings, energy);

    for (int i = 0; i < PDE_TREBLE_CELLS; i++) {
        float noise = 1.5f * treble->floor.energy[i];
        float speech = pde_smooth(treble->passed[i], pde_max(energy[i] - noise, 0),
                                  settings->speech_smoothing);
        gain[i] = speech / (speech + noise);
        treble->passed[i] = gain[i] * gain[i] * energy[i];
    }
}
