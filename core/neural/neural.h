/* method=neural: a network finds the pitch, then gains per band, then finer ones per bin. */
#ifndef PDE_NEURAL_H
#define PDE_NEURAL_H

#include "estimator.h"
#include "neural/features.h"

/* All zeros is the state of a new stream. */
struct pde_neural {
    PDE_ALIGNED float pitch_state[PDE_NET_PITCH_UNITS];
    float gain_state[PDE_NET_GAIN_UNITS];
    struct pde_feature_memory memory;
};

extern const struct pde_estimator pde_neural_estimator;

#endif
