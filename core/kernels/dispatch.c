#include "kernels/kernels.h"

#include <string.h>

extern const struct pde_kernels pde_table_portable, pde_table_avx2, pde_table_avx512,
    pde_table_neon;

const struct pde_kernels *pde_kernels_select(const char *limit)
{
    const struct {
        const struct pde_kernels *kernels;
        bool supported;
    } slowest_first[] = {
        {&pde_table_portable, true},
#if defined(__x86_64__)
        {&pde_table_avx2, __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")},
        {&pde_table_avx512, __builtin_cpu_supports("avx512f") &&
                                __builtin_cpu_supports("avx512dq") &&
                                __builtin_cpu_supports("avx512bw")},
#elif defined(__aarch64__)
        {&pde_table_neon, true},
#endif
    };
    bool limited = limit && *limit;
    const struct pde_kernels *best = NULL;
    for (size_t i = 0; i < sizeof slowest_first / sizeof *slowest_first; i++) {
        if (slowest_first[i].supported)
            best = slowest_first[i].kernels;
        if (limited && strcmp(limit, slowest_first[i].kernels->name) == 0)
            return best;
    }
    return limited ? NULL : best;
}
