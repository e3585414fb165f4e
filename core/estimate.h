/* What a method concludes about a frame, for the synthesis and for the caller. */
#ifndef PDE_ESTIMATE_H
#define PDE_ESTIMATE_H

#include "kernels/kernels.h"

#include <math.h>

struct pde_estimate {
    PDE_ALIGNED float gain[PDE_MAX_BANDS]; /* before the minimum gain is applied */
    float comb[PDE_MAX_BANDS];             /* weight of the delayed copy in eq. 31, 0 to 0.5 */
    float bin_gain[PDE_BINS];              /* on top of the band gains, 0 to 2 */
    float total_gain[PDE_BINS];            /* about what the two come to together */
    bool has_bin_gains;
    float period; /* samples; what the comb uses, voiced or not */
    bool voiced;
    float periodicity; /* 0 to 1 */
    float snr_db;
};

#define PDE_SNR_LIMIT_DB 60.0f

static inline float pde_snr_db(float speech_energy, float noise_energy)
{
    if (speech_energy < 1e3f * PDE_TINY_ENERGY)
        return -PDE_SNR_LIMIT_DB;
    float db = 10 * log10f(speech_energy / (noise_energy + PDE_TINY_ENERGY));
    return pde_clamp(db, -PDE_SNR_LIMIT_DB, PDE_SNR_LIMIT_DB);
}

#endif
