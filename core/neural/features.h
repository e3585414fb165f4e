/* What the network sees of a frame. Every value is a ratio, so none depends on the input's level.
 * Training calls this same code, so any change here needs new weights. */
#ifndef PDE_FEATURES_H
#define PDE_FEATURES_H

#include "analysis/analysis.h"
#include "analysis/spectrum.h"
#include "neural/shape.h"

/* "Ahead" is the newest frame of input, which the filterbank's delay has not yet let through. */

enum pde_lag_row {
    PDE_LAG_LOW_PD,       /* weighted mean of log PD over the low bands */
    PDE_LAG_ENVELOPE_PD,  /* and over the envelope bands */
    PDE_LAG_AHEAD_PERIOD, /* autocorrelation of the flattened frame ahead */
    PDE_LAG_ROW_COUNT,
};

enum pde_bin_row {
    PDE_BIN_RISE,          /* log power over its running mean */
    PDE_BIN_AHEAD_RISE,    /* the same for the frame ahead */
    PDE_BIN_PREVIOUS_RISE, /* and for the one before */
    PDE_BIN_OVER_FLOOR,    /* log power over its running floor */
    PDE_BIN_SHAPE,         /* log power over the frame's mean */
    PDE_BIN_ROW_COUNT,
};

/* Floats only: the network and the training code read the parts in a row. */
struct pde_features {
    PDE_ALIGNED float band_rise[PDE_NET_BANDS];
    float band_shape[PDE_NET_BANDS];
    float pooled_ahead_rise[PDE_NET_POOLS];
    float lags[PDE_LAG_ROW_COUNT][PDE_NET_LAGS];
    float bins[PDE_BIN_ROW_COUNT][PDE_BINS];
};

/* Running levels, as log2 of energy. All zeros is the state of a new stream. */
struct pde_feature_memory {
    float band_mean[PDE_NET_BANDS];
    float bin_mean[PDE_BINS];
    float bin_smooth[PDE_BINS];
    float bin_floor[PDE_BINS];
    float previous_rise[PDE_BINS];
    int frames; /* counts up to the length of the running means */
};

/* Also gives the spectrum of the current input frame. */
void pde_features_extract(struct pde_feature_memory *memory, const struct pde_kernels *kernels,
                          const struct pde_transform *transform, const struct pde_input *input,
                          int group_delay, const struct pde_analysis *analysis,
                          struct pde_features *features, struct pde_spectrum *noisy);

#endif
