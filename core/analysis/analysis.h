/* What a frame looks like. Each view is worked out when it is first asked for, so that a method
 * pays only for those that it uses. */
#ifndef PDE_ANALYSIS_H
#define PDE_ANALYSIS_H

#include "analysis/bands.h"
#include "analysis/decimator.h"
#include "analysis/transform.h"

/* A frame with less real audio than this would teach an estimator that the noise has gone. */
#define PDE_LEAST_COVERAGE 0.7f

/* Bins 0 to count - 1, and a zero after them. */
struct pde_spectrum {
    float *re;
    float *im;
    int count;
};

/* What lasts from frame to frame. */
struct pde_analyser {
    struct pde_filterbank bank;
    struct pde_filter_state filter_state;
    float *pd_room;
    int64_t frame;       /* the current one */
    int64_t bands_frame; /* the one that `filter_state` is ready for */
    struct pde_input input;
    struct pde_decimator decimator;
    struct pde_transform transform;
    struct pde_spectrum spectrum;
    const struct pde_kernels *kernels;
};

/* Lasts for one frame. */
struct pde_analysis {
    union { /* a frame has one synthesis or the other */
        struct pde_low_spectrum copies[PDE_COPIES];
        struct pde_filter_state state_at_frame; /* before the bands were analysed; for their sum */
    };
    float copy_periods[PDE_COPIES]; /* that the copies were made for; 0 for none */
    bool has_spectrum;
    float coverage; /* the share of the frame that can be learned from, 0 to 1 */
    struct pde_analyser *analyser;
    const struct pde_settings *settings;
    const struct pde_kernels *kernels;
};

void pde_analyser_lay_out(struct pde_analyser *analyser, const struct pde_settings *settings,
                          struct pde_arena *arena);

void pde_analyser_init(struct pde_analyser *analyser, const struct pde_settings *settings,
                       const struct pde_kernels *kernels);

/* Drops the audio inside, and waits for the stream's first frame. */
void pde_analyser_restart(struct pde_analyser *analyser, const struct pde_settings *settings);

/* Once the frame is done: waits for the next. */
void pde_analyser_advance(struct pde_analyser *analyser, const struct pde_settings *settings);

/* Once the input's hop is full. False if there is nothing to look at. */
bool pde_analysis_begin(struct pde_analysis *analysis, struct pde_analyser *analyser,
                        const struct pde_settings *settings);

/* The paper's analysis. Ask once in each frame, or the filterbank starts afresh. */
void pde_analysis_bands(struct pde_analysis *analysis, struct pde_bands *bands);

const struct pde_spectrum *pde_analysis_spectrum(struct pde_analysis *analysis);

/* The frame's mean power in each cell. */
void pde_analysis_power(struct pde_analysis *analysis, float *cells);

/* The same for the newest input, and that input's low bins. */
void pde_analysis_newest(const struct pde_analysis *analysis, float *cells,
                         struct pde_low_spectrum *low);

/* The frame as it was a `period` (in samples at PDE_RATE) earlier for `copy` 0. Copy 1 is from a
 * period later, or with low latency from two earlier. */
const struct pde_low_spectrum *pde_analysis_copy(struct pde_analysis *analysis, int copy,
                                                 float period);

#endif
