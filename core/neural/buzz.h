/* Takes a pitch that never wavers for a machine's, and an unclear one whose level never does. The
 * network is taught the same, but at some pitches it takes many seconds to make up its mind. */
#ifndef PDE_BUZZ_H
#define PDE_BUZZ_H

#include "neural/pitch.h"

struct pde_steadiness {
    float value;   /* smoothed */
    int steady_ms; /* since it last wavered */
    float lowest;  /* in that time */
    float highest;
};

/* All zeros is the state of a new stream. */
struct pde_buzz {
    struct pde_steadiness period;
    struct pde_steadiness level;
    float confidence; /* the tracker's, smoothed */
};

/* Takes the frame's pitch and its level, as log2 of power. Gives how far it counts as a buzz, from
 * 0 to 1. */
float pde_buzz_follow(struct pde_buzz *buzz, int hop_ms, const struct pde_neural_pitch *pitch,
                      float level);

/* Lowers the gains by up to that `share`, but not those of cells with a new sound in them. */
void pde_buzz_suppress(float share, const struct pde_features *features, float *gain);

#endif
