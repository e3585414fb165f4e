/* Takes a pitch that never wavers for a machine's. The network is taught the same, but at some
 * pitches it takes many seconds to make up its mind. */
#ifndef PDE_BUZZ_H
#define PDE_BUZZ_H

#include "neural/pitch.h"

/* All zeros is the state of a new stream. */
struct pde_buzz {
    float period;   /* smoothed */
    int steady_ms;  /* since it last wavered */
    float shortest; /* in that time */
    float longest;
};

/* Takes the frame's pitch, and gives how far it counts as a buzz, from 0 to 1. */
float pde_buzz_follow(struct pde_buzz *buzz, int hop_ms, const struct pde_neural_pitch *pitch);

/* Lowers the gains by up to that `share`, but not those of cells with a new sound in them. */
void pde_buzz_suppress(float share, const struct pde_features *features, float *gain);

#endif
