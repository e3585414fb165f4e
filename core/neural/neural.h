/* method=neural: a network finds the pitch, and then gains and comb weights. */
#ifndef PDE_NEURAL_H
#define PDE_NEURAL_H

#include "estimator.h"
#include "neural/buzz.h"
#include "neural/gain.h"

/* All zeros is the state of a new stream. */
struct pde_neural {
    struct pde_neural_gain gain;
    struct pde_pitch_memory pitch;
    struct pde_feature_memory levels;
    struct pde_buzz buzz;
    int voiced_ms; /* without a break */
};

pde_estimator pde_neural_estimate;

#endif
