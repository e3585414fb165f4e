#include "classic/gain.h"

#include <math.h>
#include <string.h>

/* The speech guard combs fully only where the noise is within this factor of the band's energy. */
#define FULL_COMB_RATIO 6.0f
/* It does not push the noise's minimum further below the loudest recent frame than this. */
#define FAINT_NOISE 5e-5f

void pde_gain_from_snr(const float *snr, int bands, float *gain)
{
    for (int band = 0; band < bands; band++)
        gain[band] = snr[band] * snr[band] / (snr[band] * snr[band] + 1);
}

void pde_gain_smooth(const float *previous, int bands, float *gain)
{
    float padded[PDE_MAX_BANDS + 2] = {0};
    memcpy(padded + 1, gain, (size_t)bands * sizeof(float));
    for (int band = 0; band < bands; band++) {
        int isolated = (previous[band] < 0.1f) & (padded[band] < 0.3f) & (padded[band + 2] < 0.3f) &
                       (gain[band] < 0.6f);
        gain[band] = isolated ? 0 : gain[band];
    }
}

void pde_gain_spare_clean_speech(const struct pde_floor *floor, int bands, float *gain)
{
    float least = sqrtf(pde_min(FAINT_NOISE * floor->loudest / pde_sum(floor->minimum, bands), 1));
    for (int band = 0; band < bands; band++)
        gain[band] = pde_max(gain[band], least);
}

void pde_gain_comb_weights(const struct pde_settings *settings, const float *energy,
                           const float *noise, float *comb)
{
    bool guarded = settings->speech_guard;
    for (int band = 0; band < settings->bands; band++)
        comb[band] =
            guarded ? 0.5f * pde_min(1, FULL_COMB_RATIO * noise[band] / energy[band]) : 0.5f;
}
