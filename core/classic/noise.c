#include "classic/noise.h"

/* The speech guard's bound: noise is never further above the band's recent minimum. */
#define HIGHEST_OVER_MINIMUM 7.0f
/* What it feeds back at the least, so that the strength does not change the estimate. */
#define GUARDED_MIN_GAIN 0.125f

void pde_noise_start(struct pde_noise *noise, const struct pde_floor *floor, const float *energy)
{
    for (int band = 0; band < floor->count; band++) {
        noise->noise[band] = floor->energy[band];
        noise->passed[band] = energy[band] - floor->energy[band];
    }
}

void pde_noise_lift(struct pde_noise *noise, const struct pde_floor *floor)
{
    for (int band = 0; band < floor->count; band++)
        noise->noise[band] = pde_max(noise->noise[band], floor->energy[band]);
}

static void follow_aperiodic(float *noise, const struct pde_settings *settings, int count,
                             const float *energy)
{
    float beta1 = settings->noise_smoothing;
    for (int band = 0; band < count; band++)
        noise[band] = pde_smooth(noise[band], energy[band], beta1); /* eq. 26 */
}

static void follow_periodic(float *noise, const struct pde_settings *settings, int count,
                            const float *energy, const float *periodic_snr)
{
    float beta1 = settings->noise_smoothing;
    float fast_beta1 = settings->fast_noise_smoothing;
    float beta3 = settings->voiced_noise_smoothing;
    for (int band = 0; band < count; band++) {
        float between_harmonics =
            pde_smooth(noise[band], energy[band] / (periodic_snr[band] + 1), beta3); /* eq. 28 */
        float slow = pde_smooth(noise[band], energy[band], beta1);
        float fast = pde_smooth(noise[band], energy[band], fast_beta1);
        float aperiodic = energy[band] < 2 * slow ? slow : fast;
        noise[band] = periodic_snr[band] >= 1 ? between_harmonics : aperiodic;
    }
}

float pde_noise_update(struct pde_noise *noise, const struct pde_settings *settings,
                       const struct pde_floor *floor, const float *energy,
                       const float *periodic_snr, float *snr)
{
    int count = floor->count;
    if (periodic_snr)
        follow_periodic(noise->noise, settings, count, energy, periodic_snr);
    else
        follow_aperiodic(noise->noise, settings, count, energy);
    if (settings->speech_guard)
        for (int band = 0; band < count; band++)
            noise->noise[band] =
                pde_min(noise->noise[band], HIGHEST_OVER_MINIMUM * floor->minimum[band]);

    float speech[PDE_ALL_BANDS];
    float beta2 = periodic_snr ? settings->voiced_speech_smoothing : settings->speech_smoothing;
    for (int band = 0; band < count; band++) {
        float noise_energy = pde_min(energy[band], noise->noise[band]);
        float smoothed = pde_smooth(noise->passed[band], energy[band] - noise_energy, beta2);
        noise->noise[band] = noise_energy;
        speech[band] = pde_min(energy[band], smoothed);         /* eq. 27 */
        snr[band] = pde_min(speech[band] / noise_energy, 1e6f); /* eq. 29 */
    }
    return pde_snr_db(pde_sum(speech, count), pde_sum(noise->noise, count));
}

void pde_noise_feed_back(struct pde_noise *noise, const struct pde_settings *settings, int count,
                         const float *energy, const float *gain)
{
    float min_gain = settings->speech_guard ? GUARDED_MIN_GAIN : settings->min_gain;
    for (int band = 0; band < count; band++)
        noise->passed[band] = pde_max(gain[band], min_gain) * energy[band];
}
