/* The library's fixed texts. */
#include "pdenhance.h"

const char *pde_version(void)
{
    return PDE_VERSION;
}

const char *pde_status_text(pde_status status)
{
    switch (status) {
    case PDE_OK:
        return "no error";
    case PDE_ERROR_ARGUMENT:
        return "a required pointer is NULL";
    case PDE_ERROR_MEMORY:
        return "out of memory";
    case PDE_ERROR_SAMPLE_RATE:
        return "the sample rate must be from 8000 to 96000 Hz";
    case PDE_ERROR_UNKNOWN_PARAM:
        return "this version of the library has no such parameter";
    case PDE_ERROR_VALUE:
        return "the value is outside the parameter's range, or not whole where it must be";
    case PDE_ERROR_NOT_LIVE:
        return "the parameter cannot change in mid-stream";
    case PDE_ERROR_F0_RANGE:
        return "min-f0 must be below max-f0";
    case PDE_ERROR_BANDS_PAST_NYQUIST:
        return "first-band-hz, erb-step and bands put the top band at or past 4000 Hz";
    case PDE_ERROR_NEURAL_FILTERBANK:
        return "method=neural takes only the default first-band-hz, erb-step and bands";
    case PDE_ERROR_NEURAL_F0_RANGE:
        return "min-f0 and max-f0 are outside the range of method=neural";
    case PDE_ERROR_KERNELS:
        return "PDENHANCE_KERNELS must be portable, avx2 or avx512 on x86-64, "
               "and portable or neon on AArch64";
    }
    return "unknown status";
}
