/* The comb and the gains of core/synthesis/spectral.c, and their gradients, for synthesis.py. */
#include "analysis/cells.h"
#include "pdenhance.h"

/* A row is complex, up to Nyquist. */
enum { LOW_BINS = PDE_LOW_BINS, BINS = 2 * LOW_BINS, ROW = 2 * (BINS + 1) };

struct shape {
    int frames;
    int stride; /* from one frame's `direct` to the next */
};

/* `direct` is [part][BINS], `copies` [copy][part][LOW_BINS] and `comb` [copy][LOW_BINS]. */
PDE_API void filter_forward(const struct shape *shape, const float *restrict direct,
                            const float *restrict copies, const float *restrict comb,
                            const float *restrict gain, float *restrict output);
PDE_API void filter_backward(const struct shape *shape, const float *restrict direct,
                             const float *restrict copies, const float *restrict comb,
                             const float *restrict gain, const float *restrict by_output,
                             float *restrict by_comb, float *restrict by_gain);

static float change(const float *direct, const float *copies, ptrdiff_t copy, ptrdiff_t part,
                    ptrdiff_t bin)
{
    return copies[(2 * copy + part) * LOW_BINS + bin] - direct[part * BINS + bin];
}

/* Eq. 31 */
static float combed(const float *direct, const float *copies, const float *comb, ptrdiff_t part,
                    ptrdiff_t bin)
{
    return direct[part * BINS + bin] + comb[bin] * change(direct, copies, 0, part, bin) +
           comb[LOW_BINS + bin] * change(direct, copies, 1, part, bin);
}

void filter_forward(const struct shape *shape, const float *restrict direct,
                    const float *restrict copies, const float *restrict comb,
                    const float *restrict gain, float *restrict output)
{
    for (int frame = 0; frame < shape->frames; frame++) {
        for (ptrdiff_t bin = 0; bin < LOW_BINS; bin++)
            for (ptrdiff_t part = 0; part < 2; part++)
                output[2 * bin + part] = gain[bin] * combed(direct, copies, comb, part, bin);
        for (ptrdiff_t bin = LOW_BINS; bin < BINS; bin++)
            for (ptrdiff_t part = 0; part < 2; part++)
                output[2 * bin + part] = gain[bin] * direct[part * BINS + bin];
        output[ROW - 2] = output[ROW - 1] = 0;
        direct += shape->stride, copies += 4L * LOW_BINS, comb += 2L * LOW_BINS;
        gain += BINS, output += ROW;
    }
}

void filter_backward(const struct shape *shape, const float *restrict direct,
                     const float *restrict copies, const float *restrict comb,
                     const float *restrict gain, const float *restrict by_output,
                     float *restrict by_comb, float *restrict by_gain)
{
    for (int frame = 0; frame < shape->frames; frame++) {
        for (ptrdiff_t bin = 0; bin < LOW_BINS; bin++) {
            float re = by_output[2 * bin];
            float im = by_output[2 * bin + 1];
            by_gain[bin] = re * combed(direct, copies, comb, 0, bin) +
                           im * combed(direct, copies, comb, 1, bin);
            for (ptrdiff_t copy = 0; copy < 2; copy++)
                by_comb[copy * LOW_BINS + bin] =
                    gain[bin] * (re * change(direct, copies, copy, 0, bin) +
                                 im * change(direct, copies, copy, 1, bin));
        }
        for (ptrdiff_t bin = LOW_BINS; bin < BINS; bin++)
            by_gain[bin] =
                by_output[2 * bin] * direct[bin] + by_output[2 * bin + 1] * direct[BINS + bin];
        direct += shape->stride, copies += 4L * LOW_BINS, comb += 2L * LOW_BINS;
        gain += BINS, by_output += ROW, by_comb += 2L * LOW_BINS, by_gain += BINS;
    }
}
