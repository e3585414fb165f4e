#include "analysis/periodicity.h"

void pde_periodicity_find_peaks(const struct pde_bands *bands, const struct pde_kernels *kernels,
                                const float *weights, struct pde_peaks *peaks)
{
    float total_weight = pde_sum(weights, bands->count) + 1e-6f;
    peaks->log_weight = log2f(total_weight / (float)bands->count);
    peaks->highest = 0;

    /* A mean of logarithms: in eq. 16's plain mean, one narrow band of noise swamps the rest. */
    float sums[PDE_LAG_ROWS + PDE_MAX_LANES];
    kernels->sum_lags(&bands->log_pd, weights, bands->count, sums);

    /* No branch, as peaks cannot be predicted. */
    int count = 0;
    for (int lag = bands->log_pd.lags.first + 1; lag < bands->log_pd.lags.last; lag++) {
        peaks->peak[count].lag = lag;
        count += (sums[lag] > sums[lag - 1]) & (sums[lag] >= sums[lag + 1]);
    }
    peaks->count = count;

    for (int i = 0; i < count; i++) {
        struct pde_peak *peak = &peaks->peak[i];
        const float *at = &sums[peak->lag];
        float offset = pde_peak_offset(at[-1], at[0], at[1]);
        peak->period = (float)peak->lag + offset;
        peak->log_pd = (at[0] + 0.25f * offset * (at[1] - at[-1])) / total_weight;
        if (peak->log_pd > peaks->peak[peaks->highest].log_pd)
            peaks->highest = i;
    }
}

void pde_periodicity_band_snr(const struct pde_bands *bands, const struct pde_kernels *kernels,
                              int lag, float *snr)
{
    kernels->exp2(pde_pd_row(&bands->log_pd, lag), snr, bands->count);
    for (int band = 0; band < bands->count; band++)
        snr[band] = pde_periodicity_to_snr(snr[band]);
}
