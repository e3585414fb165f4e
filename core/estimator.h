/* What every method offers: analysis in, estimate out. */
#ifndef PDE_ESTIMATOR_H
#define PDE_ESTIMATOR_H

#include "analysis/analysis.h"
#include "estimate.h"

/* `memory` is the method's own, and all zeros for a new stream. `estimate` holds the previous
 * frame's on entry. */
typedef void pde_estimator(void *memory, const struct pde_settings *settings,
                           struct pde_analysis *analysis, struct pde_estimate *estimate);

#endif
