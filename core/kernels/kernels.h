/* The heavy loops. Each is written once on compiler vector types and built per instruction set.
 *
 * Bands lie across the lanes of a vector. A group is `lanes` neighbouring bands, and its signal is
 * PDE_FRAME rows of one vector each. Unless a kernel says otherwise, counts are multiples of
 * PDE_MAX_LANES. No pointer needs alignment. */
#ifndef PDE_KERNELS_H
#define PDE_KERNELS_H

#include "common.h"

struct pde_filterbank;
struct pde_filter_state;

enum {
    /* The sums of eq. 10 and 11 take every 16th sample of a complex signal. */
    PDE_CORRELATION_STRIDE = 16,
    PDE_SAMPLE_RUN = 4,
    PDE_DFT_COLUMNS = 16,
    PDE_MOST_BINS = 1536,            /* 32 ms at the highest rate */
    PDE_MOST_DENSE_INPUTS = 512,     /* more could overflow a 32-bit sum */
    PDE_MOST_SHARED_SPAN = 1792,     /* inputs of all places together */
    PDE_MOST_SHARED_STEPS = 1 << 18, /* the sum of the magnitudes of one output's weights */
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

/* log2 of eq. 12, by lag and band. Its rows are `lags`, widened to multiples of four. */
struct pde_pd_table {
    float *values;
    ptrdiff_t stride;
    struct pde_lags lags;
};

static inline float *pde_pd_row(const struct pde_pd_table *table, int lag)
{
    return table->values + (lag - (table->lags.first & -PDE_SAMPLE_RUN)) * table->stride;
}

/* A real DFT of 2 `bins` samples. Each table has its real parts, then its imaginary ones. */
struct pde_dft {
    int bins;         /* `rows` times PDE_DFT_COLUMNS */
    int rows;         /* any number; those with small factors are fastest */
    float *roots;     /* exp(-2 pi i row / rows) */
    float *twiddles;  /* exp(-2 pi i row column / bins) */
    float *unpacking; /* exp(-pi i bin / bins) */
};

/* output = bias + scale * (weights . input). The input is first rounded to 16 bits. */
struct pde_dense {
    int inputs; /* a multiple of 16, and at most PDE_MOST_DENSE_INPUTS */
    int outputs;
    const int8_t *weights; /* [outputs / 16][inputs / 2][16][2] */
    const float *scale;
    const float *bias;
};

/* A dense layer applied alike at each of a row of places. The input is first rounded to 14 bits. */
struct pde_shared {
    int inputs; /* a multiple of 16, as is the step between places */
    int outputs;
    const int16_t *weights; /* [inputs / 2][outputs][2] */
    const float *scale;
    const float *bias;
};

/* Eq. 1 for the group that starts at `band`, over the frame at `input`, which has
 * PDE_MAX_GROUP_DELAY samples before it. Gives the real and imaginary parts, and the real part's
 * energy per lane. Moves the group's `state` on by one hop. */
typedef void pde_filter_kernel(const struct pde_filterbank *bank, struct pde_filter_state *state,
                               int band, const float *input, float *real, float *imaginary,
                               float *energy);

/* Eq. 1 for every band, as above, and two weighted sums of the real parts. Zeros follow both sets
 * of weights. */
typedef void pde_sum_bands_kernel(const struct pde_filterbank *bank,
                                  const struct pde_filter_state *state, const float *input,
                                  const float *const weights[2], float *const sums[2]);

/* Eq. 10-12 for the group that starts at `band`. Lanes from `low_lanes` on (any number) use the
 * envelope, which overwrites the signal. */
typedef void pde_periodicity_kernel(float *real, float *imaginary, int band, int low_lanes,
                                    const struct pde_pd_table *log_pd);

/* sums[lag] = sum over bands of weights[band] log_pd[lag][band]. `weights` has zeros after any
 * number of `bands`, and `sums` has room for PDE_MAX_LANES more than the last lag. */
typedef void pde_sum_lags_kernel(const struct pde_pd_table *log_pd, const float *weights, int bands,
                                 float *sums);

/* output[i] = first[i] . second[i], each `length` long, for `count` values of i. */
typedef void pde_dot_products_kernel(const float *const *first, const float *const *second,
                                     int length, int count, float *output);

/* The first `count` bins of the windowed frame, scaled as if it had PDE_FRAME samples. */
typedef void pde_dft_kernel(const struct pde_dft *dft, const float *frame, const float *window,
                            int count, float *re, float *im);

/* The reverse, with no window. `re` and `im` have a zero after their last bin. */
typedef void pde_inverse_dft_kernel(const struct pde_dft *dft, const float *re, const float *im,
                                    float *frame);

typedef void pde_dense_kernel(const struct pde_dense *layer, const float *input, float *output);

/* For an even number of `places`, whose inputs start `step` apart and may overlap. Adds `extra`,
 * unless it is NULL, and gives no value below `lowest`. */
typedef void pde_shared_kernel(const struct pde_shared *layer, const float *input, int step,
                               int places, const float *extra, float lowest, float *output);

/* Moves the state of a GRU on at each of `places`. The gates are in PyTorch's order: reset, keep,
 * candidate. Overwrites `from_input`. */
typedef void pde_gru_kernel(float *from_input, const float *from_state, int units, int places,
                            float *state);

/* A function of each value; `output` may equal `input`. Any `count` is rounded up to `lanes`. */
typedef void pde_map_kernel(const float *input, float *output, int count);

struct pde_kernels {
    const char *name;
    int lanes;
    pde_filter_kernel *filter;
    pde_periodicity_kernel *periodicity;
    pde_sum_lags_kernel *sum_lags;
    pde_sum_bands_kernel *sum_bands;
    pde_dot_products_kernel *dot_products;
    pde_dft_kernel *dft;
    pde_inverse_dft_kernel *inverse_dft;
    pde_dense_kernel *dense;
    pde_shared_kernel *shared;
    pde_gru_kernel *gru;
    pde_map_kernel *log2; /* of positive values, within 2e-5 */
    pde_map_kernel *exp2; /* of -126 to 126, where it saturates */
    pde_map_kernel *sigmoid;
    pde_map_kernel *tanh;
};

/* The fastest kernels that this CPU runs, but none faster than those named `limit`, unless that is
 * NULL or empty. Returns NULL for a name that this build does not have. */
const struct pde_kernels *pde_kernels_select(const char *limit);

#endif
