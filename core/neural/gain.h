/* The network's second block: gains and comb weights by cell.
 *
 * Small layers run alike on every group of four cells, each with a memory of its own. A large one,
 * the trunk, sees a summary of all the groups, and advises each. */
#ifndef PDE_NEURAL_GAIN_H
#define PDE_NEURAL_GAIN_H

#include "estimate.h"
#include "neural/pitch.h"

/* All zeros is the state of a new stream. */
struct pde_neural_gain {
    PDE_ALIGNED float trunk[PDE_NET_TRUNK_UNITS];
    float groups[PDE_NET_GROUPS][PDE_NET_CHANNELS];
};

/* What the trunk concludes about the frame as a whole. */
struct pde_neural_verdict {
    float voicing_logit;
    float speech_logit;
};

/* Writes the estimate's gains, comb weights and comb period. */
struct pde_neural_verdict
pde_neural_gain_estimate(struct pde_neural_gain *state, const struct pde_gain_weights *weights,
                         struct pde_analysis *analysis, const struct pde_features *features,
                         const struct pde_neural_pitch *pitch, struct pde_estimate *estimate);

#endif
