/* Eq. 1, whose impulse response is n^3 A^n, as a cascade of four one-pole filters.
 *
 * Within a short block the input is multiplied by A^-m and the output by A^m. In between, each
 * filter is a plain running sum, which saves a third of the arithmetic. */
#include "analysis/filterbank.h"
#include "kernels/vector.h"

enum { BLOCK = PDE_FILTER_BLOCK };
_Static_assert((int)BLOCK == (int)PDE_CORRELATION_STRIDE,
               "a block's rows lie as pde_sample_row() says");

/* With half of the gain on either side, the input takes the output's factors in reverse. */
struct rotation {
    vcomplex turn[BLOCK]; /* the bank's root times A^(m + 1) */
    vcomplex whole;       /* A^BLOCK */
};

INLINE void prepare_rotation(struct rotation *rotation, const struct pde_filterbank *bank, int band)
{
    vcomplex pole = {vload(bank->pole_re + band), vload(bank->pole_im + band)};
    vcomplex root = {vload(bank->root_re + band), vload(bank->root_im + band)};
    vcomplex power = {vsplat(1), vsplat(0)};
    for (int m = 0; m < BLOCK; m++) {
        power = vcmul(power, pole);
        rotation->turn[m] = vcmul(root, power);
    }
    rotation->whole = power;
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

typedef vcomplex cascade[PDE_FILTER_ORDER];

INLINE void load_cascade(cascade sum, const struct pde_filter_state *state, int band)
{
    UNROLL
    for (int i = 0; i < PDE_FILTER_ORDER; i++)
        sum[i] = (vcomplex){vload(state->re[i] + band), vload(state->im[i] + band)};
}

/* Sample `m` of a block. */
INLINE vcomplex filter_sample(cascade sum, const struct rotation *rotation, int m, vfloat input)
{
    sum[0].re += input * rotation->turn[BLOCK - 1 - m].re;
    sum[0].im += input * rotation->turn[BLOCK - 1 - m].im;
    sum[1] = vcadd(sum[1], sum[0]);
    sum[2] = vcadd(sum[2], sum[1]);
    /* The numerator: n^3 = n + 6 binomial(n + 1, 3). */
    vcomplex cubic = {sum[1].re + 6 * sum[3].re, sum[1].im + 6 * sum[3].im};
    sum[3] = vcadd(sum[3], sum[2]);
    return vcmul(cubic, rotation->turn[m]);
}

INLINE void end_block(cascade sum, const struct rotation *rotation)
{
    UNROLL
    for (int i = 0; i < PDE_FILTER_ORDER; i++)
        sum[i] = vcmul(sum[i], rotation->whole);
}

void KERNEL(filter)(const struct pde_filterbank *bank, struct pde_filter_state *state, int band,
                    const float *input, float *real, float *imaginary, float *energy)
{
    struct rotation rotation;
    prepare_rotation(&rotation, bank, band);
    cascade sum;
    load_cascade(sum, state, band);
    vfloat total = vsplat(PDE_TINY_ENERGY);

    for (int start = 0; start < PDE_FRAME; start += BLOCK) {
        vfloat delayed[BLOCK];
        delay_block(input + start, bank->delay + band, delayed);
        int first_row = pde_sample_row(start);
        UNROLL
        for (int m = 0; m < BLOCK; m++) {
            vcomplex output = filter_sample(sum, &rotation, m, delayed[m]);
            vset_row(real, first_row + pde_sample_row(m), output.re);
            vset_row(imaginary, first_row + pde_sample_row(m), output.im);
            total += output.re * output.re;
        }
        end_block(sum, &rotation);
        if (start + BLOCK != bank->hop)
            continue;
        UNROLL
        for (int i = 0; i < PDE_FILTER_ORDER; i++) {
            vstore(state->re[i] + band, sum[i].re);
            vstore(state->im[i] + band, sum[i].im);
        }
    }
    vstore(energy, total);
}

/* Filtering again saves keeping every band's signal, which would take 64 KiB. */
void KERNEL(sum_bands)(const struct pde_filterbank *bank, const struct pde_filter_state *state,
                       const float *input, const float *const weights[2], float *const sums[2])
{
    struct rotation rotations[PDE_MAX_BANDS / LANES];
    cascade cascades[PDE_MAX_BANDS / LANES];
    for (int band = 0; band < bank->bands; band += LANES) {
        prepare_rotation(&rotations[band / LANES], bank, band);
        load_cascade(cascades[band / LANES], state, band);
    }
    for (int start = 0; start < PDE_FRAME; start += BLOCK) {
        vfloat rows[2][BLOCK] = {0};
        for (int band = 0; band < bank->bands; band += LANES) {
            const struct rotation *rotation = &rotations[band / LANES];
            vfloat delayed[BLOCK];
            cascade sum;
            delay_block(input + start, bank->delay + band, delayed);
            memcpy(sum, cascades[band / LANES], sizeof sum);
            UNROLL
            for (int m = 0; m < BLOCK; m++) {
                vfloat real = filter_sample(sum, rotation, m, delayed[m]).re;
                rows[0][m] += vload(weights[0] + band) * real;
                rows[1][m] += vload(weights[1] + band) * real;
            }
            end_block(sum, rotation);
            memcpy(cascades[band / LANES], sum, sizeof sum);
        }
        for (int set = 0; set < 2; set++)
            for (int m = 0; m < BLOCK; m += LANES)
                vstore(sums[set] + start + m, vsum_rows(rows[set] + m));
    }
}
