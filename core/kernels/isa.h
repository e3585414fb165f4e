/* All that differs between instruction sets: the vector type and five primitives.
 * The build defines PDE_ISA_<NAME>; with none, the code is portable. */
#ifndef PDE_ISA_H
#define PDE_ISA_H

#include "common.h"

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

#if defined(PDE_ISA_AVX512)

#define vmin _mm512_min_ps
#define vmax _mm512_max_ps
#define vrsqrt_estimate _mm512_rsqrt14_ps

INLINE vfloat vload_int8(const int8_t *from)
{
    return _mm512_cvtepi32_ps(_mm512_cvtepi8_epi32(_mm_loadu_si128((const void *)from)));
}

#elif defined(PDE_ISA_AVX2)

#define vmin _mm256_min_ps
#define vmax _mm256_max_ps
#define vrsqrt_estimate _mm256_rsqrt_ps

INLINE vfloat vload_int8(const int8_t *from)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_loadl_epi64((const void *)from)));
}

#elif defined(PDE_ISA_NEON)

#define vmin vminq_f32
#define vmax vmaxq_f32

INLINE vfloat vrsqrt_estimate(vfloat x)
{
    float32x4_t coarse = vrsqrteq_f32(x); /* 8 bits; the other sets give 12 or more */
    return coarse * vrsqrtsq_f32(x * coarse, coarse);
}

INLINE vfloat vload_int8(const int8_t *from)
{
    int32_t four;
    __builtin_memcpy(&four, from, sizeof four);
    int16x8_t wide = vmovl_s8(vreinterpret_s8_s32(vdup_n_s32(four)));
    return vcvtq_f32_s32(vmovl_s16(vget_low_s16(wide)));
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

INLINE vfloat vrsqrt_estimate(vfloat x)
{
    return 1 / (vfloat){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
}

INLINE vfloat vload_int8(const int8_t *from)
{
    return (vfloat){from[0], from[1], from[2], from[3]};
}

#endif

#endif
