/* Eq. 1, whose impulse response is n^3 A^n, as a cascade of four one-pole filters.
 *
 * Within a short block the input is multiplied by A^-m and the output by A^m. In between, each
 * filter is a plain running sum, which saves a third of the arithmetic. */
#include "analysis/filterbank.h"
#include "kernels/vector.h"

enum { BLOCK = PDE_CORRELATION_STRIDE };

struct rotation {
    vcomplex in[BLOCK];  /* gain A^-(m + 1) */
    vcomplex out[BLOCK]; /* A^(m + 1) */
};

INLINE void prepare_rotation(struct rotation *rotation, const struct pde_filterbank *bank, int band)
{
    vcomplex pole = {vload(bank->pole_re + band), vload(bank->pole_im + band)};
    vcomplex gain = {vload(bank->gain_re + band), vload(bank->gain_im + band)};
    vfloat norm = pole.re * pole.re + pole.im * pole.im;
    vcomplex inverse = {pole.re / norm, -pole.im / norm};
    rotation->in[0] = vcmul(gain, inverse);
    rotation->out[0] = pole;
    for (int m = 1; m < BLOCK; m++) {
        rotation->in[m] = vcmul(rotation->in[m - 1], inverse);
        rotation->out[m] = vcmul(rotation->out[m - 1], pole);
    }
}

/* Gives each lane the input at its own delay. */
INLINE void delay_block(const float *input, const int *delay, vfloat delayed[BLOCK])
{
    UNROLL
    for (int m = 0; m < BLOCK; m += LANES) {
        UNROLL
        for (int lane = 0; lane < LANES; lane++)
            delayed[m + lane] = vload(input + m - delay[lane]);
        vtranspose(delayed + m);
    }
}

void KERNEL(filter)(struct pde_filterbank *bank, int band, const float *input, float *real,
                    float *imaginary, float *energy)
{
    struct rotation rotation;
    prepare_rotation(&rotation, bank, band);
    vcomplex sum[PDE_FILTER_ORDER];
    UNROLL
    for (int i = 0; i < PDE_FILTER_ORDER; i++)
        sum[i] = (vcomplex){vload(bank->state_re[i] + band), vload(bank->state_im[i] + band)};
    vfloat total = vsplat(PDE_TINY_ENERGY);

    for (int start = 0; start < PDE_FRAME; start += BLOCK) {
        vfloat delayed[BLOCK];
        delay_block(input + start, bank->delay + band, delayed);
        int first_row = pde_sample_row(start);
        UNROLL
        for (int m = 0; m < BLOCK; m++) {
            sum[0].re += delayed[m] * rotation.in[m].re;
            sum[0].im += delayed[m] * rotation.in[m].im;
            sum[1] = vcadd(sum[1], sum[0]);
            sum[2] = vcadd(sum[2], sum[1]);
            /* The numerator: n^3 = n + 6 binomial(n + 1, 3). */
            vcomplex cubic = {sum[1].re + 6 * sum[3].re, sum[1].im + 6 * sum[3].im};
            sum[3] = vcadd(sum[3], sum[2]);
            vcomplex output = vcmul(cubic, rotation.out[m]);
            vset_row(real, first_row + pde_sample_row(m), output.re);
            vset_row(imaginary, first_row + pde_sample_row(m), output.im);
            total += output.re * output.re;
        }
        UNROLL
        for (int i = 0; i < PDE_FILTER_ORDER; i++) {
            sum[i] = vcmul(sum[i], rotation.out[BLOCK - 1]);
            if (start + BLOCK == PDE_HOP) {
                vstore(bank->state_re[i] + band, sum[i].re);
                vstore(bank->state_im[i] + band, sum[i].im);
            }
        }
    }
    vstore(energy, total);
}
