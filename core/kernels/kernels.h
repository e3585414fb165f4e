/* The heavy loops. Each is written once on compiler vector types and built per instruction set.
 *
 * Bands lie across the lanes of a vector. A group is `lanes` neighbouring bands, and its signal is
 * PDE_FRAME rows of one vector each. Unless a kernel says otherwise, counts are multiples of
 * PDE_MAX_LANES. No pointer needs alignment. */
#ifndef PDE_KERNELS_H
#define PDE_KERNELS_H

#include "common.h"

struct pde_filterbank;

enum {
    /* The sums of eq. 10 and 11 take every 16th sample of a complex signal. */
    PDE_CORRELATION_STRIDE = 16,
    PDE_SAMPLE_RUN = 4,
    PDE_BINS = PDE_FRAME / 2,
    PDE_DFT_RADIX = 16,
    PDE_MOST_DENSE_INPUTS = 512, /* more could overflow a 32-bit sum */
};

/* The row that holds sample `n`. Runs of four samples are sorted by their place within a stride,
 * so that the rows one thinned sum reads lie together in the cache. */
static inline int pde_sample_row(int n)
{
    int place = n % PDE_CORRELATION_STRIDE;
    int run =
        place / PDE_SAMPLE_RUN * (PDE_FRAME / PDE_CORRELATION_STRIDE) + n / PDE_CORRELATION_STRIDE;
    return run * PDE_SAMPLE_RUN + n % PDE_SAMPLE_RUN;
}

#define PDE_MIN_PD 0.01f /* eq. 12 */
#define PDE_MAX_CFR 1e3f /* beyond this, eq. 11 would measure rounding errors */

/* exp(-2 pi i row column / size) */
struct pde_dft {
    PDE_ALIGNED float radix_re[PDE_DFT_RADIX][PDE_DFT_RADIX]; /* size 16 */
    float radix_im[PDE_DFT_RADIX][PDE_DFT_RADIX];
    float twiddle_re[PDE_DFT_RADIX][PDE_DFT_RADIX]; /* size 256 */
    float twiddle_im[PDE_DFT_RADIX][PDE_DFT_RADIX];
};

/* Bins 0 to 127 of a real frame; the one at 4 kHz is left out. */
struct pde_spectrum {
    PDE_ALIGNED float re[PDE_BINS];
    float im[PDE_BINS];
};

/* output = bias + scale * (weights . input). The input is first rounded to 16 bits. */
struct pde_dense {
    int inputs; /* even, and at most PDE_MOST_DENSE_INPUTS */
    int outputs;
    const int8_t *weights; /* [outputs / 16][inputs / 2][16][2] */
    const float *scale;
    const float *bias;
};

/* A dense layer applied alike at every lag or bin. Any number of inputs; 1 or 8 n outputs. */
struct pde_pointwise {
    int inputs;
    int outputs;
    const float *weights; /* [inputs][outputs] */
    const float *bias;
};

/* Eq. 1 for the group that starts at `band`, over the frame at `input`, which has
 * PDE_MAX_GROUP_DELAY samples before it. Gives the real and imaginary parts, and the real part's
 * energy per lane. Moves the group's state on by one hop. */
typedef void pde_filter_kernel(struct pde_filterbank *bank, int band, const float *input,
                               float *real, float *imaginary, float *energy);

/* Eq. 10-12 for one group: log2 PD, written to log_pd[lag * PDE_MAX_BANDS + lane]. Lanes from
 * `low_lanes` on (any number) use the envelope, which overwrites `imaginary`.
 * `lags` is widened to multiples of four. */
typedef void pde_periodicity_kernel(const float *real, float *imaginary, int low_lanes,
                                    struct pde_lags lags, float *log_pd);

/* sums[lag] = sum over bands of weights[band] log_pd[lag][band]. `weights` has zeros after any
 * number of `bands`, and `sums` has room for PDE_MAX_LANES more than the last lag. */
typedef void pde_sum_lags_kernel(const float *log_pd, struct pde_lags lags, const float *weights,
                                 int bands, float *sums);

/* Two weighted sums over bands of a frame's subband signals, or one if `second` is NULL.
 * Zeros follow both sets of weights. */
typedef void pde_sum_bands_kernel(const float *subbands, int bands, const float *first_weights,
                                  const float *second_weights, float *first, float *second);

typedef void pde_dft_kernel(const struct pde_dft *dft, const float *frame,
                            struct pde_spectrum *spectrum);
typedef void pde_inverse_dft_kernel(const struct pde_dft *dft, const struct pde_spectrum *spectrum,
                                    float *frame);

typedef void pde_dense_kernel(const struct pde_dense *layer, const float *input, float *output);

/* From the rows `inputs` to `width` values per output, none of them below `lowest`. */
typedef void pde_pointwise_kernel(const struct pde_pointwise *layer, const float *const *inputs,
                                  int width, float lowest, float *output);

/* A function of each value; `output` may equal `input`. Any `count` is rounded up to `lanes`. */
typedef void pde_map_kernel(const float *input, float *output, int count);

struct pde_kernels {
    const char *name;
    int lanes;
    pde_filter_kernel *filter;
    pde_periodicity_kernel *periodicity;
    pde_sum_lags_kernel *sum_lags;
    pde_sum_bands_kernel *sum_bands;
    pde_dft_kernel *dft;
    pde_inverse_dft_kernel *inverse_dft;
    pde_dense_kernel *dense;
    pde_pointwise_kernel *pointwise;
    pde_map_kernel *log2; /* of positive values, within 2e-5 */
    pde_map_kernel *exp2; /* of -126 to 126, where it saturates */
    pde_map_kernel *sigmoid;
    pde_map_kernel *tanh;
};

/* The fastest kernels that this CPU runs, but none faster than those named `limit`, unless that is
 * NULL or empty. Returns NULL for a name that this build does not have. */
const struct pde_kernels *pde_kernels_select(const char *limit);

#endif
