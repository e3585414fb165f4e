/* The stationary part of the noise, eq. 13-15, and the recent extremes of the energy. */
#ifndef PDE_FLOOR_H
#define PDE_FLOOR_H

#include "classic/treble.h"

enum { PDE_MINIMUM_BLOCKS = 8 };

struct pde_floor {
    PDE_ALIGNED float energy[PDE_ALL_BANDS]; /* E_0d */
    float minimum[PDE_ALL_BANDS];            /* of the smoothed energy over the last 1.4 s */
    float smoothed[PDE_ALL_BANDS];
    float block_minimum[PDE_MINIMUM_BLOCKS][PDE_ALL_BANDS];
    float block_loudest[PDE_MINIMUM_BLOCKS];
    float loudest; /* the highest frame energy of the last 1.4 s */
    int bands;     /* of the filterbank */
    int count;     /* those and the treble's, which follow them in every array */
    int block;
    int block_frames;
    int frames;  /* counts the first few only */
    bool frozen; /* set by the caller: while it is, no minimum grows old */
};

/* Starts from the first frame's `energy`, of which `noise_share` (0 to 1) is taken for noise. */
void pde_floor_start(struct pde_floor *floor, int bands, int count, const float *energy,
                     float noise_share);

void pde_floor_update(struct pde_floor *floor, const struct pde_settings *settings,
                      const float *energy);

/* Raises each band's minimum to `share` of its `level`, as if it had never been lower. */
void pde_floor_lift(struct pde_floor *floor, const float *level, float share);

/* Writes G_0 of eq. 15 for each band, and returns the mean of eq. 14 in dB, 0 to 30. */
float pde_floor_initial_gains(const struct pde_floor *floor, int bands, const float *energy,
                              float *gains);

#endif
