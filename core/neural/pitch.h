/* The network's first block: from the features to a period, and a first idea of voicing. */
#ifndef PDE_NEURAL_PITCH_H
#define PDE_NEURAL_PITCH_H

#include "neural/features.h"

struct pde_neural_pitch {
    PDE_ALIGNED float hidden[PDE_NET_PITCH_UNITS];
    int lag;             /* the likeliest in the F0 range */
    float period;        /* the same, between lags */
    float confidence;    /* the probability of that lag */
    float nearby;        /* of all lags within 20 % of it */
    float in_range;      /* and of all lags in the F0 range */
    float voicing_logit; /* for any period */
};

/* Moves `state`, of PDE_NET_PITCH_UNITS values, on by a frame. */
void pde_neural_pitch_estimate(float *state, const struct pde_kernels *kernels,
                               const struct pde_features *features, struct pde_lags lags,
                               struct pde_neural_pitch *pitch);

#endif
