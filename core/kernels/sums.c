/* Sums of products across lanes. */
#include "kernels/vector.h"

void KERNEL(sum_lags)(const struct pde_pd_table *log_pd, const float *weights, int bands,
                      float *sums)
{
    struct pde_lags lags = log_pd->lags;
    for (int start = lags.first; start <= lags.last; start += LANES) {
        vfloat folded[LANES / 4];
        UNROLL
        for (int quad = 0; quad < LANES / 4; quad++) {
            vfloat rows[4] = {0};
            for (int band = 0; band < bands; band += LANES) {
                UNROLL
                for (int i = 0; i < 4; i++) {
                    int lag = pde_min_int(start + 4 * quad + i, lags.last);
                    rows[i] += vload(weights + band) * vload(pde_pd_row(log_pd, lag) + band);
                }
            }
            folded[quad] = vfold_rows(rows);
        }
        vstore(sums + start, vsum_quads(folded));
    }
}

void KERNEL(dot_products)(const float *const *first, const float *const *second, int length,
                          int count, float *output)
{
    for (int start = 0; start < count; start += LANES) {
        vfloat folded[LANES / 4];
        for (int quad = 0; quad < LANES / 4; quad++) {
            int row = start + 4 * quad;
            vfloat rows[4] = {0};
            for (int at = 0; at < length; at += LANES) {
                UNROLL
                for (int i = 0; i < 4; i++)
                    rows[i] += vload(first[row + i] + at) * vload(second[row + i] + at);
            }
            folded[quad] = vfold_rows(rows);
        }
        vstore(output + start, vsum_quads(folded));
    }
}
