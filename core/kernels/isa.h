/* All that differs between instruction sets: the vector type and a few primitives.
 * The build defines PDE_ISA_<NAME>; with none, the code is portable. */
#ifndef PDE_ISA_H
#define PDE_ISA_H

#include "common.h"

#include <string.h>

#define EACH_OF_4(f, at) f((at)), f((at) + 1), f((at) + 2), f((at) + 3)

#if defined(PDE_ISA_AVX512)
#include <immintrin.h>
#define ISA_NAME "avx512"
#define KERNEL(name) pde_##name##_avx512
#define LANES 16
#define EACH_LANE(f) EACH_OF_4(f, 0), EACH_OF_4(f, 4), EACH_OF_4(f, 8), EACH_OF_4(f, 12)
#elif defined(PDE_ISA_AVX2)
#include <immintrin.h>
#define ISA_NAME "avx2"
#define KERNEL(name) pde_##name##_avx2
#define LANES 8
#define EACH_LANE(f) EACH_OF_4(f, 0), EACH_OF_4(f, 4)
#elif defined(PDE_ISA_NEON)
#include <arm_neon.h>
#define ISA_NAME "neon"
#define KERNEL(name) pde_##name##_neon
#define LANES 4
#define EACH_LANE(f) EACH_OF_4(f, 0)
#else
#include <math.h>
#define ISA_NAME "portable"
#define KERNEL(name) pde_##name##_portable
#define LANES 4
#define EACH_LANE(f) EACH_OF_4(f, 0)
#endif

typedef float vfloat __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t vint __attribute__((vector_size(LANES * sizeof(int32_t))));

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
#define UNROLL_TWICE _Pragma("GCC unroll 2")

/* `mask` is all ones or all zeros in each lane. */
INLINE vfloat vselect(vint mask, vfloat if_set, vfloat if_clear)
{
    return (vfloat)((mask & (vint)if_set) | (~mask & (vint)if_clear));
}

INLINE int32_t as_one_word(const int16_t *pair)
{
    int32_t word;
    memcpy(&word, pair, sizeof word);
    return word;
}

/* vload_pairs() and vwiden_pairs() read a pair of weights for each lane. vadd_pairs() adds to each
 * lane of `sum` the dot product of its pair with `inputs`. */

#if defined(PDE_ISA_AVX512)

#define vmin _mm512_min_ps
#define vmax _mm512_max_ps
#define vrsqrt_estimate _mm512_rsqrt14_ps
#define vexponent _mm512_getexp_ps
#define vmantissa(x) _mm512_getmant_ps(x, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero)

typedef __m512i vpairs;

INLINE vpairs vload_pairs(const int16_t *weights)
{
    return _mm512_loadu_si512(weights);
}

INLINE vpairs vwiden_pairs(const int8_t *weights)
{
    return _mm512_cvtepi8_epi16(_mm256_loadu_si256((const void *)weights));
}

INLINE vint vadd_pairs(vint sum, vpairs weights, const int16_t *inputs)
{
    return sum + (vint)_mm512_madd_epi16(weights, _mm512_set1_epi32(as_one_word(inputs)));
}

#elif defined(PDE_ISA_AVX2)

#define vmin _mm256_min_ps
#define vmax _mm256_max_ps
#define vrsqrt_estimate _mm256_rsqrt_ps

typedef __m256i vpairs;

INLINE vpairs vload_pairs(const int16_t *weights)
{
    return _mm256_loadu_si256((const void *)weights);
}

INLINE vpairs vwiden_pairs(const int8_t *weights)
{
    return _mm256_cvtepi8_epi16(_mm_loadu_si128((const void *)weights));
}

INLINE vint vadd_pairs(vint sum, vpairs weights, const int16_t *inputs)
{
    return sum + (vint)_mm256_madd_epi16(weights, _mm256_set1_epi32(as_one_word(inputs)));
}

#elif defined(PDE_ISA_NEON)

#define vmin vminq_f32
#define vmax vmaxq_f32

INLINE vfloat vrsqrt_estimate(vfloat x)
{
    float32x4_t coarse = vrsqrteq_f32(x); /* 8 bits; the other sets give 12 or more */
    return coarse * vrsqrtsq_f32(x * coarse, coarse);
}

typedef int16x4x2_t vpairs;

INLINE vpairs vload_pairs(const int16_t *weights)
{
    return vld2_s16(weights);
}

INLINE vpairs vwiden_pairs(const int8_t *weights)
{
    int16x4_t words = vreinterpret_s16_s8(vld1_s8(weights));
    return (vpairs){{vshr_n_s16(vshl_n_s16(words, 8), 8), vshr_n_s16(words, 8)}};
}

INLINE vint vadd_pairs(vint sum, vpairs weights, const int16_t *inputs)
{
    return vmlal_n_s16(vmlal_n_s16(sum, weights.val[0], inputs[0]), weights.val[1], inputs[1]);
}

#else

INLINE vfloat vrsqrt_estimate(vfloat x)
{
    return 1 / (vfloat){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
}

#ifdef __SSE2__ /* part of every x86-64, but compilers do not find these in the C below */

#include <emmintrin.h>
#define vmin _mm_min_ps
#define vmax _mm_max_ps

typedef __m128i vpairs;

INLINE vpairs vload_pairs(const int16_t *weights)
{
    return _mm_loadu_si128((const void *)weights);
}

INLINE vpairs vwiden_pairs(const int8_t *weights)
{
    __m128i bytes = _mm_loadl_epi64((const void *)weights);
    return _mm_srai_epi16(_mm_unpacklo_epi8(bytes, bytes), 8);
}

INLINE vint vadd_pairs(vint sum, vpairs weights, const int16_t *inputs)
{
    return sum + (vint)_mm_madd_epi16(weights, _mm_set1_epi32(as_one_word(inputs)));
}

#else

INLINE vfloat vmin(vfloat a, vfloat b)
{
    return vselect(a < b, a, b);
}

INLINE vfloat vmax(vfloat a, vfloat b)
{
    return vselect(a > b, a, b);
}

typedef struct {
    vint even;
    vint odd;
} vpairs;

#define SPLIT_PAIRS(w) \
    ((vpairs){{(w)[0], (w)[2], (w)[4], (w)[6]}, {(w)[1], (w)[3], (w)[5], (w)[7]}})

INLINE vpairs vload_pairs(const int16_t *weights)
{
    return SPLIT_PAIRS(weights);
}

INLINE vpairs vwiden_pairs(const int8_t *weights)
{
    return SPLIT_PAIRS(weights);
}

INLINE vint vadd_pairs(vint sum, vpairs weights, const int16_t *inputs)
{
    return sum + weights.even * inputs[0] + weights.odd * inputs[1];
}

#endif
#endif

#ifndef PDE_ISA_AVX512

/* A positive x is vmantissa(x), from 1 to 2, times 2 to the power of vexponent(x). */
INLINE vfloat vexponent(vfloat x)
{
    return __builtin_convertvector(((vint)x >> 23) - 127, vfloat);
}

INLINE vfloat vmantissa(vfloat x)
{
    return (vfloat)(((vint)x & 0x007fffff) | 0x3f800000);
}

#endif

#endif
