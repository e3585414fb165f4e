/* What every method offers: analysis in, estimate out. */
#ifndef PDE_ESTIMATOR_H
#define PDE_ESTIMATOR_H

#include "analysis/analysis.h"
#include "estimate.h"

struct pde_estimator {
    struct pde_lags (*lags)(const struct pde_settings *settings); /* that it needs analysed */
    /* `memory` is all zeros for a new stream. `estimate` holds the previous frame's on entry. */
    void (*run)(void *memory, const struct pde_settings *settings,
                const struct pde_kernels *kernels, const struct pde_analysis *analysis,
                struct pde_estimate *estimate);
};

#endif
