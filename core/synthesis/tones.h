/* Spots telephone signals: one or two pure tones that start well above the noise. The speech guard
 * lets them through for their first 4 s, after which a tone is noise like any other. */
#ifndef PDE_TONES_H
#define PDE_TONES_H

#include "analysis/analysis.h"

enum { PDE_MOST_TONES = 2 };

/* Two tones too close to be told apart count as one. */
struct pde_tone {
    int first; /* bin */
    int end;
    float energy; /* as it began */
    float centre; /* likewise, in bins */
    float slack;  /* how far that may drift */
};

struct pde_tones {
    float *background; /* each bin's power: quick to fall and slow to rise */
    int bins;
    int hop_ms;
    struct pde_tone tone[PDE_MOST_TONES];
    int count;
    int passing; /* in the current frame: all of them, or 0 */
    int age_ms;
    int missing_ms;
};

void pde_tones_lay_out(struct pde_tones *tones, const struct pde_framing *framing,
                       struct pde_arena *arena);

void pde_tones_forget(struct pde_tones *tones);

/* Takes each frame's spectrum, or NULL for a silent frame. */
void pde_tones_follow(struct pde_tones *tones, const struct pde_spectrum *spectrum);

#endif
