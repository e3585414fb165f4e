/* The paper's estimator, from a frame's analysis to its pitch and gains (fig. 1). */
#ifndef PDE_CLASSIC_H
#define PDE_CLASSIC_H

#include "classic/clatter.h"
#include "classic/detail.h"
#include "classic/held_note.h"
#include "classic/noise.h"
#include "classic/pitch_path.h"
#include "classic/rise.h"
#include "classic/spread.h"
#include "estimator.h"

/* All zeros is the state of a new stream. */
struct pde_classic {
    struct pde_floor floor;
    struct pde_noise noise;
    struct pde_spread spread;
    struct pde_pitch pitch;
    int opening_frames; /* counts the first few only */

    /* The speech guard's */
    float busy[PDE_ALL_BANDS];
    struct pde_detail detail;
    struct pde_rise rise;
    struct pde_clatter clatter;
    struct pde_held_note note;
    struct pde_pitch_path paths;
};

pde_estimator pde_classic_estimate;

#endif
