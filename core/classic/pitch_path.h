/* The speech guard's P0 tracker: a Viterbi search with no look-ahead.
 *
 * The paper's tracker commits to one peak per frame. This one keeps a score for every peak and for
 * "unvoiced", so evidence that is too weak in any one frame adds up along a smooth contour. */
#ifndef PDE_PITCH_PATH_H
#define PDE_PITCH_PATH_H

#include "classic/pitch.h"

enum { PDE_MOST_PATHS = 32 }; /* more are seldom in the running */

/* All zeros is the state of a new stream. Scores are relative to the best path's. */
struct pde_pitch_path {
    float octave[PDE_MOST_PATHS]; /* log2 of the period at which each path ends */
    float score[PDE_MOST_PATHS];
    int count;
    float best_voiced_score;
    float unvoiced_score;
};

/* `loudness` is the frame's energy above the floor, as a share of the loudest recent frame's.
 * Returns the peak that is P0, or NULL. */
const struct pde_peak *pde_pitch_path_track(struct pde_pitch_path *paths, struct pde_pitch *pitch,
                                            const struct pde_kernels *kernels,
                                            const struct pde_peaks *peaks,
                                            struct pde_thresholds thresholds, float loudness);

#endif
