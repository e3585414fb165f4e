/* Vector arithmetic built on isa.h, and the names of this instruction set's kernels. */
#ifndef PDE_VECTOR_H
#define PDE_VECTOR_H

#include "kernels/isa.h"
#include "kernels/kernels.h"

pde_filter_kernel KERNEL(filter);
pde_periodicity_kernel KERNEL(periodicity);
pde_sum_lags_kernel KERNEL(sum_lags);
pde_sum_bands_kernel KERNEL(sum_bands);
pde_dot_products_kernel KERNEL(dot_products);
pde_dft_kernel KERNEL(dft);
pde_inverse_dft_kernel KERNEL(inverse_dft);
pde_dense_kernel KERNEL(dense);
pde_shared_kernel KERNEL(shared);
pde_gru_kernel KERNEL(gru);
pde_map_kernel KERNEL(log2), KERNEL(exp2), KERNEL(sigmoid), KERNEL(tanh);

typedef vfloat vfloat_unaligned __attribute__((aligned(sizeof(float))));

typedef struct {
    vfloat re;
    vfloat im;
} vcomplex;

INLINE vfloat vload(const float *from)
{
    return *(const vfloat_unaligned *)from;
}

INLINE void vstore(float *to, vfloat x)
{
    *(vfloat_unaligned *)to = x;
}

INLINE vfloat vrow(const float *signal, ptrdiff_t row)
{
    return vload(signal + row * LANES);
}

INLINE void vset_row(float *signal, ptrdiff_t row, vfloat x)
{
    vstore(signal + row * LANES, x);
}

INLINE vfloat vsplat(float x)
{
    return x - (vfloat){0};
}

INLINE vcomplex vcadd(vcomplex a, vcomplex b)
{
    return (vcomplex){a.re + b.re, a.im + b.im};
}

INLINE vcomplex vcsub(vcomplex a, vcomplex b)
{
    return (vcomplex){a.re - b.re, a.im - b.im};
}

INLINE vcomplex vcmul(vcomplex a, vcomplex b)
{
    return (vcomplex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* 2 / sqrt(x) for x > 0. The Newton step keeps results from depending on the input's level. */
INLINE vfloat vtwice_rsqrt(vfloat x)
{
    vfloat estimate = vrsqrt_estimate(x);
    return estimate * (3 - estimate * (x * estimate));
}

INLINE vfloat vrsqrt(vfloat x)
{
    return 0.5f * vtwice_rsqrt(x);
}

INLINE vfloat vlog2(vfloat x)
{
    vfloat m = vmantissa(x) - 1;
    /* A fit of log2(1 + m) that is exact at 0 and 1, so the result has no steps. */
    return vexponent(x) +
           m * (1.44191703f +
                m * (-0.70909638f + m * (0.41560588f + m * (-0.19357552f + m * 0.04514898f))));
}

INLINE vfloat vexp2(vfloat x)
{
    x = vmin(vmax(x, vsplat(-126)), vsplat(126));
    vint biased = __builtin_convertvector(x + 127, vint);
    vfloat f = x - __builtin_convertvector(biased - 127, vfloat);
    /* A fit of 2^f, likewise exact at 0 and 1. */
    return (vfloat)(biased << 23) *
           (1 + f * (0.69315174f +
                     f * (0.24015927f + f * (0.05581868f + f * (0.00899100f + f * 0.00187932f)))));
}

INLINE vfloat vsigmoid(vfloat x)
{
    return 1 / (1 + vexp2(x * -PDE_LOG2_E));
}

INLINE vfloat vtanh(vfloat x)
{
    return 2 * vsigmoid(2 * x) - 1;
}

#ifdef __clang__
#define SHUFFLE(a, b, source) __builtin_shufflevector(a, b, EACH_LANE(source))
#else
#define SHUFFLE(a, b, source) __builtin_shuffle(a, b, (vint){EACH_LANE(source)})
#endif

/* Where lane i of a shuffle comes from. Each pattern is one instruction on every set. */
#define ZIP_LOW(i) ((i) / 4 * 4 + (i) % 4 / 2 + (i) % 2 * LANES)
#define ZIP_HIGH(i) (ZIP_LOW(i) + 2)
#define EVEN_QUADS(i) ((i) / 4 * 8 + (i) % 4)
#define ODD_QUADS(i) (EVEN_QUADS(i) + 4)

INLINE void vtranspose(vfloat rows[LANES])
{
    UNROLL
    for (int i = 0; i < LANES; i += 4) {
        vfloat low02 = SHUFFLE(rows[i], rows[i + 2], ZIP_LOW);
        vfloat high02 = SHUFFLE(rows[i], rows[i + 2], ZIP_HIGH);
        vfloat low13 = SHUFFLE(rows[i + 1], rows[i + 3], ZIP_LOW);
        vfloat high13 = SHUFFLE(rows[i + 1], rows[i + 3], ZIP_HIGH);
        rows[i] = SHUFFLE(low02, low13, ZIP_LOW);
        rows[i + 1] = SHUFFLE(low02, low13, ZIP_HIGH);
        rows[i + 2] = SHUFFLE(high02, high13, ZIP_LOW);
        rows[i + 3] = SHUFFLE(high02, high13, ZIP_HIGH);
    }
#if LANES > 4
    UNROLL
    for (int step = 4; step < LANES; step *= 2) {
        UNROLL
        for (int i = 0; i < LANES - step; i++) {
            if (i & step)
                continue;
            vfloat even = SHUFFLE(rows[i], rows[i + step], EVEN_QUADS);
            rows[i + step] = SHUFFLE(rows[i], rows[i + step], ODD_QUADS);
            rows[i] = even;
        }
    }
#endif
}

INLINE vfloat vzip_add(vfloat a, vfloat b)
{
    return SHUFFLE(a, b, ZIP_LOW) + SHUFFLE(a, b, ZIP_HIGH);
}

/* The first half of vsum_quads(): four rows folded into one vector. */
INLINE vfloat vfold_rows(const vfloat rows[4])
{
    return vzip_add(vzip_add(rows[0], rows[2]), vzip_add(rows[1], rows[3]));
}

/* Lane i of the result is the sum of all lanes of row i. Overwrites `folded`. */
INLINE vfloat vsum_quads(vfloat folded[LANES / 4])
{
#if LANES > 4
    UNROLL
    for (int count = LANES / 4; count > 1; count /= 2) {
        UNROLL
        for (int i = 0; i < count; i += 2)
            folded[i / 2] = SHUFFLE(folded[i], folded[i + 1], EVEN_QUADS) +
                            SHUFFLE(folded[i], folded[i + 1], ODD_QUADS);
    }
#endif
    return folded[0];
}

/* Lane i of the result is the sum of all lanes of row i. */
INLINE vfloat vsum_rows(const vfloat rows[LANES])
{
    vfloat folded[LANES / 4];
    UNROLL
    for (ptrdiff_t quad = 0; quad < LANES / 4; quad++)
        folded[quad] = vfold_rows(rows + 4 * quad);
    return vsum_quads(folded);
}

#endif
