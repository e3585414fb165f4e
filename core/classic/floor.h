/* The stationary part of the noise, eq. 13-15, and the recent extremes of the energy. */
#ifndef PDE_FLOOR_H
#define PDE_FLOOR_H

#include "settings.h"

enum { PDE_MINIMUM_BLOCKS = 8 };

struct pde_floor {
    PDE_ALIGNED float energy[PDE_MAX_BANDS]; /* E_0d */
    float minimum[PDE_MAX_BANDS];            /* of the smoothed energy over the last 1.4 s */
    float smoothed[PDE_MAX_BANDS];
    float block_minimum[PDE_MINIMUM_BLOCKS][PDE_MAX_BANDS];
    float block_loudest[PDE_MINIMUM_BLOCKS];
    float loudest; /* the highest frame energy of the last 1.4 s */
    int bands;
    int block;
    int block_frames;
    int frames; /* counts the first few only */
};

/* Starts from the first frame's `energy`, of which `noise_share` (0 to 1) is taken for noise. */
void pde_floor_start(struct pde_floor *floor, int bands, const float *energy, float noise_share);

void pde_floor_update(struct pde_floor *floor, const struct pde_settings *settings,
                      const float *energy);

/* Writes G_0 of eq. 15 for each band, and returns the mean of eq. 14 in dB, 0 to 30. */
float pde_floor_initial_gains(const struct pde_floor *floor, int bands, const float *energy,
                              float *gains);

#endif
