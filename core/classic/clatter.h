/* Typing, ticks and the like. Each click is over before eq. 26 can follow it, and one alone could
 * be a consonant. So clicks are learned in the pauses, and the next ones are expected. */
#ifndef PDE_CLATTER_H
#define PDE_CLATTER_H

#include "classic/floor.h"

enum { PDE_ATTACK_MS = 32 };

/* All zeros is the state of a new stream. */
struct pde_clatter {
    float usual[PDE_ALL_BANDS]; /* a click's energy at its peak */
    float peak[PDE_ALL_BANDS];  /* of the sound on trial */
    float peak_total;
    float loudest;                           /* a peak that fades */
    float recent_totals[PDE_ATTACK_MS / 10]; /* of the last frames, newest first */
    float clicks;                            /* a count that fades */
    int trial_ms;                            /* since that sound's attack; 0 if there is none */
    int attack_ms;                           /* since the last attack */
    int loud_ms;                             /* in a row */
    int voiced_ms;                           /* in a row */
    int pause_ms;                            /* since speech was last heard */
};

void pde_clatter_learn(struct pde_clatter *clatter, const struct pde_floor *floor, int hop_ms,
                       const float *energy, bool voiced);

/* If clicks are expected: writes each band's highest gain, which is low where one would explain the
 * energy, and returns true. `periodic_snr` is eq. 25, or NULL in an aperiodic frame. */
bool pde_clatter_limit(const struct pde_clatter *clatter, int count, const float *energy,
                       const float *periodic_snr, float *limit);

#endif
