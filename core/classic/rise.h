/* Noise that rises faster than a running minimum can follow: as it returns after a squelch or a
 * fade, and as it sets in. */
#ifndef PDE_RISE_H
#define PDE_RISE_H

#include "classic/floor.h"

/* All zeros is the state of a new stream. */
struct pde_rise {
    float usual[PDE_ALL_BANDS]; /* the floor's minimum before it collapsed */
    bool collapsed;
    int heard_ms;       /* of any voice; counts the first moments only */
    int resting_ms;     /* for which the sound has stayed near the minimum */
    int voiced_ms;      /* while collapsed, since the noise was last heard */
    int raised_ms;      /* for which all bands have been raised, steady and aperiodic */
    float raised_ratio; /* the means over that time */
    float raised_total;
};

/* Lifts the floor if the frame's `energy` is such noise, and returns whether it did. `voiced` is of
 * the frame before. */
bool pde_rise_follow(struct pde_rise *rise, struct pde_floor *floor, int hop_ms,
                     const float *energy, bool voiced);

#endif
