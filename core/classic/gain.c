#include "classic/gain.h"

#include <math.h>
#include <string.h>

/* The speech guard combs fully only where the band's energy is within this factor of its minimum.
 */
#define FULL_COMB_RATIO 40.0f
#define GUARDED_COMB 0.33f /* its weight there */
/* It does not push the noise's minimum further below the loudest recent frame than this. */
#define FAINT_NOISE 5e-5f
/* Its factors on eq. 29. */
#define VOICED_WEIGHT 0.7f
#define PERIODIC_WEIGHT 0.6f /* more for each unit of eq. 25, up to 3 */
#define UNVOICED_WEIGHT 0.5f
#define TREBLE_WEIGHT 0.12f
#define RELEASE_MS 115.0f
/* A band is busy while it is this far over its minimum. From a share of BUSY_FROM of the last
 * BUSY_MS on, that holds its gain up. */
#define BUSY_RATIO 6.0f
#define BUSY_MS 750.0f
#define BUSY_FROM 0.4f
#define BUSY_SLOPE 1.5f

void pde_gain_from_snr(const float *snr, int bands, float *gain)
{
    for (int band = 0; band < bands; band++)
        gain[band] = snr[band] * snr[band] / (snr[band] * snr[band] + 1);
}

void pde_gain_smooth(const float *previous, int bands, float *gain)
{
    float padded[PDE_ALL_BANDS + 2] = {0};
    memcpy(padded + 1, gain, (size_t)bands * sizeof(float));
    for (int band = 0; band < bands; band++) {
        int isolated = (previous[band] < 0.1f) & (padded[band] < 0.3f) & (padded[band + 2] < 0.3f) &
                       (gain[band] < 0.6f);
        gain[band] = isolated ? 0 : gain[band];
    }
}

void pde_gain_weigh_snr(const float *periodic_snr, int bands, int count, float *snr)
{
    for (int band = 0; band < bands; band++)
        snr[band] *= periodic_snr ? VOICED_WEIGHT + PERIODIC_WEIGHT * pde_min(periodic_snr[band], 3)
                                  : UNVOICED_WEIGHT;
    for (int band = bands; band < count; band++)
        snr[band] *= TREBLE_WEIGHT;
}

void pde_gain_soften(const float *previous, int count, int hop_ms, float *gain)
{
    float padded[PDE_ALL_BANDS + 4];
    memcpy(padded + 2, gain, (size_t)count * sizeof(float));
    padded[0] = padded[1] = gain[0];
    padded[count + 2] = padded[count + 3] = gain[count - 1];
    float release = 1 - (float)hop_ms / RELEASE_MS;
    for (int band = 0; band < count; band++) {
        const float *around = padded + band;
        float blurred = (around[0] + around[4] + 4 * (around[1] + around[3]) + 6 * around[2]) / 16;
        gain[band] = pde_max(blurred, release * previous[band]);
    }
}

void pde_gain_spare_unbroken_speech(const struct pde_floor *floor, int hop_ms, const float *energy,
                                    float *restrict busy, float *restrict gain)
{
    float rate = (float)hop_ms / BUSY_MS;
    for (int band = 0; band < floor->count; band++) {
        float over = energy[band] > BUSY_RATIO * floor->minimum[band] ? 1 : 0;
        busy[band] += rate * (over - busy[band]);
        gain[band] = pde_max(gain[band], BUSY_SLOPE * (busy[band] - BUSY_FROM));
    }
}

void pde_gain_spare_clean_speech(const struct pde_floor *floor, int count, float *gain)
{
    float noise = pde_sum(floor->minimum, floor->count);
    float least = sqrtf(pde_min(FAINT_NOISE * floor->loudest / noise, 1));
    for (int i = 0; i < count; i++)
        gain[i] = pde_max(gain[i], least);
}

void pde_gain_comb_weights(const struct pde_settings *settings, const float *energy,
                           const float *minimum, float *comb)
{
    bool guarded = settings->speech_guard;
    for (int band = 0; band < settings->bands; band++)
        comb[band] = guarded
                         ? GUARDED_COMB * pde_min(1, FULL_COMB_RATIO * minimum[band] / energy[band])
                         : 0.5f;
}
