/* Noise energy, speech energy and the a priori SNR, eq. 26-29. */
#ifndef PDE_NOISE_H
#define PDE_NOISE_H

#include "classic/floor.h"

struct pde_noise {
    PDE_ALIGNED float noise[PDE_MAX_BANDS]; /* E_d */
    float speech[PDE_MAX_BANDS];            /* E_s */
    float passed[PDE_MAX_BANDS];            /* G E_x of the previous frame */
};

/* Starts with the noise at the floor, and the rest of `energy` as speech. */
void pde_noise_start(struct pde_noise *noise, const struct pde_settings *settings,
                     const struct pde_floor *floor, const float *energy);

/* Writes eq. 29 to `snr`. `periodic_snr` is eq. 25, or NULL in an aperiodic frame. */
void pde_noise_update(struct pde_noise *noise, const struct pde_settings *settings,
                      const struct pde_floor *floor, const float *energy, const float *periodic_snr,
                      float *snr);

/* Notes the frame's final gains for the next use of eq. 27. */
void pde_noise_feed_back(struct pde_noise *noise, const struct pde_settings *settings,
                         const float *energy, const float *gain);

#endif
