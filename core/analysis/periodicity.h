/* From the units' periodicity degrees to the frame's (eq. 16), and to SNR (eq. 24-25). */
#ifndef PDE_PERIODICITY_H
#define PDE_PERIODICITY_H

#include "analysis/bands.h"

#include <math.h>

struct pde_peak {
    int lag;
    float period; /* between lags */
    float log_pd; /* log2 of the bands' weighted geometric mean */
};

/* The local maxima of EFPD, by rising lag. At each, log2 EFPD = log_pd + log_weight. */
struct pde_peaks {
    struct pde_peak peak[PDE_LAG_ROWS / 2];
    int count;
    int highest;      /* index; 0 if there is no peak */
    float log_weight; /* log2 of the mean weight */
};

/* `weights` is G_0 or the like, with zeros after the last band. */
void pde_periodicity_find_peaks(const struct pde_bands *bands, const struct pde_kernels *kernels,
                                const float *weights, struct pde_peaks *peaks);

/* Eq. 25 for each band at `lag`. */
void pde_periodicity_band_snr(const struct pde_bands *bands, const struct pde_kernels *kernels,
                              int lag, float *snr);

/* Eq. 24 */
static inline float pde_periodicity_of_snr(float snr)
{
    return pde_max(PDE_MIN_PD, snr / (snr + 1) * (2 * snr + 1));
}

/* Eq. 25 */
static inline float pde_periodicity_to_snr(float pd)
{
    return 0.25f * (pd - 1 + sqrtf(pd * pd + 6 * pd + 1));
}

#endif
