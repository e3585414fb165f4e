/* Noise energy, speech energy and the a priori SNR, eq. 26-29. */
#ifndef PDE_NOISE_H
#define PDE_NOISE_H

#include "classic/floor.h"

struct pde_noise {
    PDE_ALIGNED float noise[PDE_ALL_BANDS]; /* E_d */
    float passed[PDE_ALL_BANDS];            /* G E_x of the previous frame */
};

/* Starts with the noise at the floor, and the rest of `energy` as speech. */
void pde_noise_start(struct pde_noise *noise, const struct pde_floor *floor, const float *energy);

/* Follows a floor that has been lifted. */
void pde_noise_lift(struct pde_noise *noise, const struct pde_floor *floor);

/* Writes eq. 29 to `snr`, and returns the same for the whole frame, in dB. `periodic_snr` is
 * eq. 25, or NULL in an aperiodic frame. */
float pde_noise_update(struct pde_noise *noise, const struct pde_settings *settings,
                       const struct pde_floor *floor, const float *energy,
                       const float *periodic_snr, float *snr);

/* Notes the frame's final gains for the next use of eq. 27. */
void pde_noise_feed_back(struct pde_noise *noise, const struct pde_settings *settings, int count,
                         const float *energy, const float *gain);

#endif
