/* One frame's units: subband signals, their energies and their periodicity degrees. */
#ifndef PDE_ANALYSIS_H
#define PDE_ANALYSIS_H

#include "analysis/filterbank.h"
#include "analysis/input.h"
#include "analysis/spectrum.h"

/* Large and short-lived: it goes on the stack, where all streams of a thread share its cache. */
struct pde_analysis {
    PDE_ALIGNED float subbands[PDE_MAX_BANDS * PDE_FRAME]; /* in the kernels' own order */
    float log_pd[PDE_LAG_ROWS][PDE_MAX_BANDS];             /* log2 of eq. 12, by lag and band */
    float energy[PDE_MAX_BANDS];                           /* E_x */
    struct pde_lags lags;                                  /* the rows of log_pd that are filled */
    int bands;
    const struct pde_input *input;
    const struct pde_transform *transform;
};

/* Analyses the current frame at `lags` and one more either side, and moves `bank` on by a hop. */
void pde_analysis_run(struct pde_analysis *analysis, const struct pde_kernels *kernels,
                      struct pde_filterbank *bank, const struct pde_input *input,
                      struct pde_lags lags);

#endif
