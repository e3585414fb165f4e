#include "classic/noise.h"

/* The speech guard's bound: noise is never further above the band's recent minimum. */
#define HIGHEST_OVER_MINIMUM 5.0f

void pde_noise_start(struct pde_noise *noise, const struct pde_settings *settings,
                     const struct pde_floor *floor, const float *energy)
{
    for (int band = 0; band < settings->bands; band++) {
        noise->noise[band] = floor->energy[band];
        noise->passed[band] = energy[band] - floor->energy[band];
    }
}

static void follow_aperiodic(float *noise, const struct pde_settings *settings, const float *energy)
{
    float beta1 = settings->noise_smoothing;
    for (int band = 0; band < settings->bands; band++)
        noise[band] = pde_smooth(noise[band], energy[band], beta1); /* eq. 26 */
}

static void follow_periodic(float *noise, const struct pde_settings *settings, const float *energy,
                            const float *periodic_snr)
{
    float beta1 = settings->noise_smoothing;
    float fast_beta1 = settings->fast_noise_smoothing;
    float beta3 = settings->voiced_noise_smoothing;
    for (int band = 0; band < settings->bands; band++) {
        float between_harmonics =
            pde_smooth(noise[band], energy[band] / (periodic_snr[band] + 1), beta3); /* eq. 28 */
        float slow = pde_smooth(noise[band], energy[band], beta1);
        float fast = pde_smooth(noise[band], energy[band], fast_beta1);
        float aperiodic = energy[band] < 2 * slow ? slow : fast;
        noise[band] = periodic_snr[band] >= 1 ? between_harmonics : aperiodic;
    }
}

void pde_noise_update(struct pde_noise *noise, const struct pde_settings *settings,
                      const struct pde_floor *floor, const float *energy, const float *periodic_snr,
                      float *snr)
{
    if (periodic_snr)
        follow_periodic(noise->noise, settings, energy, periodic_snr);
    else
        follow_aperiodic(noise->noise, settings, energy);
    if (settings->speech_guard)
        for (int band = 0; band < settings->bands; band++)
            noise->noise[band] =
                pde_min(noise->noise[band], HIGHEST_OVER_MINIMUM * floor->minimum[band]);

    float beta2 = periodic_snr ? settings->voiced_speech_smoothing : settings->speech_smoothing;
    for (int band = 0; band < settings->bands; band++) {
        float noise_energy = pde_min(energy[band], noise->noise[band]);
        float speech = pde_smooth(noise->passed[band], energy[band] - noise_energy, beta2);
        noise->noise[band] = noise_energy;
        noise->speech[band] = pde_min(energy[band], speech);           /* eq. 27 */
        snr[band] = pde_min(noise->speech[band] / noise_energy, 1e6f); /* eq. 29 */
    }
}

void pde_noise_feed_back(struct pde_noise *noise, const struct pde_settings *settings,
                         const float *energy, const float *gain)
{
    float min_gain = settings->min_gain;
    for (int band = 0; band < settings->bands; band++)
        noise->passed[band] = pde_max(gain[band], min_gain) * energy[band];
}
