/* The gain of eq. 30, its smoothing, and the comb filter's weights. */
#ifndef PDE_GAIN_H
#define PDE_GAIN_H

#include "classic/floor.h"

/* Eq. 30 without the minimum gain, which the synthesis applies. */
void pde_gain_from_snr(const float *snr, int bands, float *gain);

/* For aperiodic frames: zeroes a gain that has only small ones before and beside it. */
void pde_gain_smooth(const float *previous, int bands, float *gain);

/* For the speech guard: trusts eq. 29 more where the band is periodic, and less in an aperiodic
 * frame, for which `periodic_snr` is NULL. `count` includes the treble's bands. */
void pde_gain_weigh_snr(const float *periodic_snr, int bands, int count, float *snr);

/* For the speech guard: blurs the gains across bands, and lets them fall only slowly. */
void pde_gain_soften(const float *previous, int count, int hop_ms, float *gain);

/* For the speech guard: raises the gain of a band that seldom comes near its minimum. That is then
 * a dip in unbroken speech, as in a reverberant room, and not noise. `busy` is kept between frames.
 */
void pde_gain_spare_unbroken_speech(const struct pde_floor *floor, int hop_ms, const float *energy,
                                    float *busy, float *gain);

/* For the speech guard: raises `count` gains if the noise is too faint to be worth removing. */
void pde_gain_spare_clean_speech(const struct pde_floor *floor, int count, float *gain);

/* The weight of the delayed copy in eq. 31. `minimum` is the floor's. */
void pde_gain_comb_weights(const struct pde_settings *settings, const float *energy,
                           const float *minimum, float *comb);

#endif
