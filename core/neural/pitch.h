/* The network's first block: from the features to a period, and a first idea of voicing. */
#ifndef PDE_NEURAL_PITCH_H
#define PDE_NEURAL_PITCH_H

#include "neural/features.h"
#include "neural/layers.h"

struct pde_pitch_memory {
    PDE_ALIGNED float context[PDE_NET_PITCH_UNITS];
    float belief[PDE_NET_LAGS]; /* the probability that the last frame was voiced at each lag */
};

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

void pde_neural_pitch_estimate(struct pde_pitch_memory *memory,
                               const struct pde_pitch_weights *weights,
                               const struct pde_analysis *analysis,
                               const struct pde_features *features, struct pde_neural_pitch *pitch);

#endif
