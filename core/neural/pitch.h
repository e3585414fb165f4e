/* The network's first block: from the features to a period, and a first idea of voicing. */
#ifndef PDE_NEURAL_PITCH_H
#define PDE_NEURAL_PITCH_H

#include "neural/features.h"
#include "neural/layers.h"

/* Periods are in samples at PDE_RATE. */
struct pde_neural_pitch {
    PDE_ALIGNED float hidden[PDE_NET_PITCH_UNITS];
    float period;          /* the likeliest of all, which the gains go by */
    float confidence;      /* the probability of its lag */
    float voicing_logit;   /* for any period */
    float period_in_range; /* the likeliest between min-f0 and max-f0 */
    float in_range;        /* the probability of that range */
    float nearby;          /* and of all lags within 20 % of that period */
};

/* Moves `state`, of PDE_NET_PITCH_UNITS values, on by a frame. */
void pde_neural_pitch_estimate(float *state, const struct pde_pitch_weights *weights,
                               const struct pde_analysis *analysis,
                               const struct pde_features *features, struct pde_neural_pitch *pitch);

#endif
