/* Weighted sums across bands, which means across lanes. */
#include "kernels/vector.h"

void KERNEL(sum_lags)(const float *log_pd, struct pde_lags lags, const float *weights, int bands,
                      float *sums)
{
    for (int start = lags.first; start <= lags.last; start += LANES) {
        vfloat folded[LANES / 4];
        UNROLL
        for (int quad = 0; quad < LANES / 4; quad++) {
            vfloat rows[4] = {0};
            for (int band = 0; band < bands; band += LANES) {
                UNROLL
                for (int i = 0; i < 4; i++) {
                    int wanted = start + 4 * quad + i;
                    ptrdiff_t lag = wanted < lags.last ? wanted : lags.last;
                    rows[i] += vload(weights + band) * vload(log_pd + lag * PDE_MAX_BANDS + band);
                }
            }
            folded[quad] = vfold_rows(rows);
        }
        vstore(sums + start, vsum_quads(folded));
    }
}

/* Sums with `count` (1 or 2) sets of weights, which share every load. */
INLINE void sum_signals(const float *subbands, int bands, int count, const float *const weights[2],
                        float *const sums[2])
{
    for (int start = 0; start < PDE_FRAME; start += LANES) {
        const float *first_row = subbands + (ptrdiff_t)pde_sample_row(start) * LANES;
        vfloat folded[2][LANES / 4];
        UNROLL
        for (int quad = 0; quad < LANES / 4; quad++) {
            vfloat rows[2][4] = {0};
            for (ptrdiff_t band = 0; band < bands; band += LANES) {
                UNROLL
                for (int i = 0; i < 4 * count; i++)
                    rows[i / 4][i % 4] +=
                        vload(weights[i / 4] + band) *
                        vrow(first_row + band * PDE_FRAME, pde_sample_row(4 * quad + i % 4));
            }
            UNROLL
            for (int set = 0; set < count; set++)
                folded[set][quad] = vfold_rows(rows[set]);
        }
        UNROLL
        for (int set = 0; set < count; set++)
            vstore(sums[set] + start, vsum_quads(folded[set]));
    }
}

void KERNEL(sum_bands)(const float *subbands, int bands, const float *first_weights,
                       const float *second_weights, float *first, float *second)
{
    const float *const weights[2] = {first_weights, second_weights};
    float *const sums[2] = {first, second};
    if (second)
        sum_signals(subbands, bands, 2, weights, sums);
    else
        sum_signals(subbands, bands, 1, weights, sums);
}
