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

void KERNEL(sum_bands)(const float *subbands, int bands, const float *first_weights,
                       const float *second_weights, float *first, float *second)
{
    for (int start = 0; start < PDE_FRAME; start += LANES) {
        vfloat first_folded[LANES / 4];
        vfloat second_folded[LANES / 4];
        UNROLL
        for (int quad = 0; quad < LANES / 4; quad++) {
            vfloat first_rows[4] = {0};
            vfloat second_rows[4] = {0};
            for (ptrdiff_t band = 0; band < bands; band += LANES) {
                UNROLL
                for (int i = 0; i < 4; i++) {
                    vfloat x = vsample(subbands + band * PDE_FRAME, start + 4 * quad + i);
                    first_rows[i] += x * vload(first_weights + band);
                    second_rows[i] += x * vload(second_weights + band);
                }
            }
            first_folded[quad] = vfold_rows(first_rows);
            second_folded[quad] = vfold_rows(second_rows);
        }
        vstore(first + start, vsum_quads(first_folded));
        vstore(second + start, vsum_quads(second_folded));
    }
}
