/* The part of the loss that visits every bin, with its gradient, for spectra.py. */
#include "pdenhance.h"

#include <math.h>

enum { BINS = 256, ROW = 2 * (BINS + 1) }; /* a row is complex, and its Nyquist bin is left out */

#define LEAST_POWER 1e-6f
#define MAGNITUDE_SHARE 0.7f
#define PHASE_SHARE 0.3f

PDE_API void compare_spectra(int frames, const float *restrict output, const float *restrict target,
                             float *restrict power, float *restrict target_power,
                             float *restrict error, float *restrict by_output);
PDE_API void spectra_backward(int frames, const float *restrict output,
                              const float *restrict by_error, const float *restrict by_power,
                              float *restrict by_output);

/* The error of the spectra compressed by a square root, with and without their phase. `by_output`
 * gets its gradient. */
void compare_spectra(int frames, const float *restrict output, const float *restrict target,
                     float *restrict power, float *restrict target_power, float *restrict error,
                     float *restrict by_output)
{
    for (ptrdiff_t frame = 0; frame < frames; frame++) {
        for (ptrdiff_t bin = 0; bin < BINS; bin++) {
            ptrdiff_t re = frame * ROW + 2 * bin;
            ptrdiff_t im = re + 1;
            ptrdiff_t at = frame * BINS + bin;
            power[at] = output[re] * output[re] + output[im] * output[im];
            target_power[at] = target[re] * target[re] + target[im] * target[im];
            float root = sqrtf(sqrtf(power[at] + LEAST_POWER));
            float target_root = sqrtf(sqrtf(target_power[at] + LEAST_POWER));
            float squeeze = 1 / root;
            float target_squeeze = 1 / target_root;
            float miss = root - target_root;
            float miss_re = output[re] * squeeze - target[re] * target_squeeze;
            float miss_im = output[im] * squeeze - target[im] * target_squeeze;
            error[at] = MAGNITUDE_SHARE * miss * miss +
                        PHASE_SHARE * (miss_re * miss_re + miss_im * miss_im);
            float along = squeeze * (miss_re * output[re] + miss_im * output[im]);
            float radial =
                (MAGNITUDE_SHARE * miss * root - PHASE_SHARE * along) / (power[at] + LEAST_POWER);
            by_output[re] = radial * output[re] + 2 * PHASE_SHARE * squeeze * miss_re;
            by_output[im] = radial * output[im] + 2 * PHASE_SHARE * squeeze * miss_im;
        }
    }
}

/* Turns the `by_output` above into the whole gradient. `by_error` is one value, for every bin. */
void spectra_backward(int frames, const float *restrict output, const float *restrict by_error,
                      const float *restrict by_power, float *restrict by_output)
{
    for (ptrdiff_t frame = 0; frame < frames; frame++, output += ROW, by_output += ROW) {
        for (ptrdiff_t bin = 0; bin < BINS; bin++) {
            float slope = 2 * by_power[frame * BINS + bin];
            by_output[2 * bin] = *by_error * by_output[2 * bin] + slope * output[2 * bin];
            by_output[2 * bin + 1] =
                *by_error * by_output[2 * bin + 1] + slope * output[2 * bin + 1];
        }
        by_output[ROW - 2] = by_output[ROW - 1] = 0;
    }
}
