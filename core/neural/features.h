/* What the network sees of a frame. Every value is a ratio, so none depends on the input's level.
 * Training calls this same code, so any change here needs new weights. */
#ifndef PDE_FEATURES_H
#define PDE_FEATURES_H

#include "analysis/analysis.h"

/* Floats only, as training reads them in a row. Levels are scaled logarithms of power. */
struct pde_features {
    PDE_ALIGNED float rise[PDE_CELLS]; /* level over its running mean */
    float newest_rise[PDE_CELLS];      /* the same for the newest input */
    float over_floor[PDE_CELLS];
    float shape[PDE_CELLS];          /* level over the stream's loudness */
    float salience[2][PDE_LOW_BINS]; /* flattened magnitudes of the frame and the newest input */
    float youth;                     /* how little the running levels have yet heard */
    float missing;                   /* how much of the frame is not real audio */
};

/* What the gain layers see of one cell, once the period is known. */
struct pde_cell_features {
    float rise;
    float newest_rise;
    float over_floor;
    float shape;
    /* The rest is 0 above 4 kHz. */
    float agreement[PDE_COPIES]; /* with each delayed copy: eq. 11, squashed to -2 to 2 */
    float harmonic;              /* peaks at the harmonics of the period */
    float timing;                /* whether the cell's sound comes early or late in the frame */
};

/* Running levels, as log2 of power. All zeros is the state of a new stream. */
struct pde_feature_memory {
    float mean[PDE_CELLS];
    float smooth[PDE_CELLS];
    float floor[PDE_CELLS];
    float loudness;
    float peak;  /* of the loudness, slowly forgotten */
    float depth; /* of the last frame under that peak */
    int frames;  /* counts up to the length of the running means */
    int origin;  /* the first frame's exponent, from which levels count */
};

void pde_features_extract(struct pde_feature_memory *memory, struct pde_analysis *analysis,
                          struct pde_features *features);

/* `period` is in samples at PDE_RATE, and `voicing` its probability. */
void pde_features_by_cell(const struct pde_features *features, struct pde_analysis *analysis,
                          float period, float voicing, struct pde_cell_features *cells);

#endif
