/* The gain of eq. 30, its smoothing, and the comb filter's weights. */
#ifndef PDE_GAIN_H
#define PDE_GAIN_H

#include "classic/floor.h"

/* Eq. 30 without the minimum gain, which the synthesis applies. */
void pde_gain_from_snr(const float *snr, int bands, float *gain);

/* For aperiodic frames: zeroes a gain that has only small ones before and beside it. */
void pde_gain_smooth(const float *previous, int bands, float *gain);

/* For the speech guard: raises the gains where the noise is too faint to be worth removing. */
void pde_gain_spare_clean_speech(const struct pde_floor *floor, int bands, float *gain);

/* The weight of the delayed copy in eq. 31. */
void pde_gain_comb_weights(const struct pde_settings *settings, const float *energy,
                           const float *noise, float *comb);

#endif
