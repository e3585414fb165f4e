/* The paper's estimator, from a frame's analysis to its pitch and gains (fig. 1). */
#ifndef PDE_CLASSIC_H
#define PDE_CLASSIC_H

#include "classic/noise.h"
#include "classic/pitch_path.h"
#include "classic/spread.h"
#include "classic/treble.h"
#include "estimator.h"

/* All zeros is the state of a new stream. */
struct pde_classic {
    struct pde_floor floor;
    struct pde_noise noise;
    struct pde_treble treble;
    struct pde_spread spread;
    struct pde_pitch pitch;
    struct pde_pitch_path paths;
    int opening_frames; /* counts the first few only */
};

pde_estimator pde_classic_estimate;

#endif
