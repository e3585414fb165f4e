/* What a method concludes about a frame, for the synthesis and for the caller. */
#ifndef PDE_ESTIMATE_H
#define PDE_ESTIMATE_H

#include "analysis/cells.h"

#include <math.h>
#include <string.h>

enum { PDE_TREBLE_BANDS = 16, PDE_ALL_BANDS = PDE_MAX_BANDS + PDE_TREBLE_BANDS };

/* Gains are as before the minimum gain is applied. Comb weights are those of a delayed copy in
 * eq. 31, from 0 to 0.5. */
struct pde_estimate {
    PDE_ALIGNED float gain[PDE_CELLS];
    float comb[PDE_COPIES][PDE_LOW_CELLS];
    struct {
        float gain[PDE_ALL_BANDS]; /* any above 4 kHz follow the filterbank's */
        float comb[PDE_MAX_BANDS];
    } bands;           /* of the filterbank, if the method uses it */
    float comb_period; /* samples at PDE_RATE; any, if the weights are 0 */
    float period;      /* the same, of the pitch to report */
    bool voiced;
    float periodicity;        /* 0 to 1 */
    float speech_probability; /* 0 to 1 */
    float snr_db;
};

#define PDE_SNR_LIMIT_DB 60.0f

static inline float pde_snr_db(float speech_energy, float noise_energy)
{
    if (speech_energy < 1e3f * PDE_TINY_ENERGY)
        return -PDE_SNR_LIMIT_DB;
    float db = 10 * log10f(speech_energy / (noise_energy + PDE_TINY_ENERGY));
    return pde_clamp(db, -PDE_SNR_LIMIT_DB, PDE_SNR_LIMIT_DB);
}

/* Keeps the gains of the last frame, and claims nothing about this one. */
static inline void pde_estimate_hold(struct pde_estimate *estimate)
{
    memset(estimate->comb, 0, sizeof estimate->comb);
    memset(estimate->bands.comb, 0, sizeof estimate->bands.comb);
    estimate->voiced = false;
    estimate->periodicity = 0;
    estimate->speech_probability = 0;
    estimate->snr_db = -PDE_SNR_LIMIT_DB;
}

#endif
