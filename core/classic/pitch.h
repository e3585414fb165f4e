/* The paper's four-step P0 tracker, section II-B-2. */
#ifndef PDE_PITCH_H
#define PDE_PITCH_H

#include "analysis/periodicity.h"

enum { PDE_PITCH_MEMORY = 50 };

/* log2 of PDTHD1 and PDTHD2 */
struct pde_thresholds {
    float start;
    float hold;
};

/* All zeros is the state of a new stream. */
struct pde_pitch {
    uint8_t recent_lags[PDE_PITCH_MEMORY]; /* of clearly periodic frames; a ring */
    uint8_t lag_counts[PDE_LAG_ROWS];      /* the same as a histogram */
    int remembered;
    int next;
    int median_lag; /* memory-P0; 0 until a frame is remembered */
    bool voiced;
};

/* Step 1, eq. 17-18. `snr_db` is the frame's initial SNR, 0 to 30. */
struct pde_thresholds pde_pitch_thresholds(const struct pde_settings *settings, float snr_db);

/* Step 3: adds a clearly periodic frame to memory-P0. */
void pde_pitch_remember(struct pde_pitch *pitch, int lag);

/* Steps 2 to 4. Returns the peak that is P0, or NULL in an aperiodic frame. */
const struct pde_peak *pde_pitch_track(struct pde_pitch *pitch, const struct pde_peaks *peaks,
                                       struct pde_thresholds thresholds);

#endif
