/* Runs the arithmetic in one known floating-point mode, and then restores the caller's.
 * Denormals are flushed to zero, since they can make a fading signal cost ten times the CPU. */
#ifndef PDE_FLOAT_MODE_H
#define PDE_FLOAT_MODE_H

#include <stdint.h>

#if defined(__x86_64__)

#include <xmmintrin.h>

typedef unsigned pde_float_mode;

static inline pde_float_mode pde_float_mode_enter(void)
{
    enum { DENORMALS_ARE_ZERO = 0x0040 };
    pde_float_mode saved = _mm_getcsr();
    _mm_setcsr(_MM_MASK_MASK | _MM_FLUSH_ZERO_ON | DENORMALS_ARE_ZERO);
    return saved;
}

static inline void pde_float_mode_leave(pde_float_mode saved)
{
    _mm_setcsr(saved);
}

#elif defined(__aarch64__)

typedef uint64_t pde_float_mode;

static inline void pde_float_mode_leave(pde_float_mode saved)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(saved) : "memory");
}

static inline pde_float_mode pde_float_mode_enter(void)
{
    enum { FLUSH_TO_ZERO = 1 << 24 };
    pde_float_mode saved;
    __asm__ volatile("mrs %0, fpcr" : "=r"(saved));
    pde_float_mode_leave(FLUSH_TO_ZERO);
    return saved;
}

#else

#include <fenv.h>

typedef fenv_t pde_float_mode;

static inline pde_float_mode pde_float_mode_enter(void)
{
    fenv_t saved;
    fegetenv(&saved);
    fesetenv(FE_DFL_ENV);
    return saved;
}

static inline void pde_float_mode_leave(pde_float_mode saved)
{
    fesetenv(&saved);
}

#endif

#endif
