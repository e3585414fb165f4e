/* A 256-point DFT as two passes of 16-point matrices. At this size that beats an FFT's shuffles. */
#include "kernels/vector.h"

enum { RADIX = PDE_DFT_RADIX, HALF = RADIX / 2 };

/* Transforms the columns of an input with `rows` rows, and applies the twiddles.
 * The result is transposed. `im` is NULL for real input. */
INLINE void first_pass(const struct pde_dft *dft, const float *re, const float *im, int rows,
                       int lane, vcomplex result[RADIX])
{
    for (int start = 0; start < RADIX; start += 4) {
        vcomplex sum[4] = {0};
        for (int row = 0; row < rows; row++) {
            vcomplex w = {vload(dft->radix_re[row] + lane), vload(dft->radix_im[row] + lane)};
            UNROLL
            for (int i = 0; i < 4; i++) {
                int at = row * RADIX + start + i;
                sum[i].re += re[at] * w.re;
                sum[i].im += re[at] * w.im;
                if (im) { /* conjugated, which turns the transform into its inverse */
                    sum[i].re += im[at] * w.im;
                    sum[i].im -= im[at] * w.re;
                }
            }
        }
        UNROLL
        for (int i = 0; i < 4; i++)
            result[start + i] = vcmul(sum[i], (vcomplex){vload(dft->twiddle_re[start + i] + lane),
                                                         vload(dft->twiddle_im[start + i] + lane)});
    }
}

/* Output rows `start` to `start + 3`. */
INLINE void second_pass(const struct pde_dft *dft, const vcomplex columns[RADIX], int start,
                        vcomplex sum[4])
{
    UNROLL
    for (int i = 0; i < 4; i++)
        sum[i] = columns[0];
    for (int column = 1; column < RADIX; column++) {
        UNROLL
        for (int i = 0; i < 4; i++) {
            float re = dft->radix_re[start + i][column];
            float im = dft->radix_im[start + i][column];
            sum[i].re = sum[i].re + re * columns[column].re - im * columns[column].im;
            sum[i].im = sum[i].im + re * columns[column].im + im * columns[column].re;
        }
    }
}

void KERNEL(dft)(const struct pde_dft *dft, const float *frame, struct pde_spectrum *spectrum)
{
    for (int lane = 0; lane < RADIX; lane += LANES) {
        vcomplex columns[RADIX];
        first_pass(dft, frame, NULL, RADIX, lane, columns);
        for (int start = 0; start < HALF; start += 4) {
            vcomplex sum[4];
            second_pass(dft, columns, start, sum);
            UNROLL
            for (int i = 0; i < 4; i++) {
                vstore(&spectrum->re[(start + i) * RADIX + lane], sum[i].re);
                vstore(&spectrum->im[(start + i) * RADIX + lane], sum[i].im);
            }
        }
    }
}

void KERNEL(inverse_dft)(const struct pde_dft *dft, const struct pde_spectrum *spectrum,
                         float *frame)
{
    for (int lane = 0; lane < RADIX; lane += LANES) {
        vcomplex columns[RADIX];
        first_pass(dft, spectrum->re, spectrum->im, HALF, lane, columns);
        for (int start = 0; start < RADIX; start += 4) {
            vcomplex sum[4];
            second_pass(dft, columns, start, sum);
            /* Each bin but DC also stands for its mirror image. */
            UNROLL
            for (int i = 0; i < 4; i++)
                vstore(&frame[(start + i) * RADIX + lane],
                       (2 * sum[i].re - spectrum->re[0]) * (1.0f / PDE_FRAME));
        }
    }
}
