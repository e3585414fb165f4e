#include "classic/pitch.h"

#include <stdlib.h>

struct pde_thresholds pde_pitch_thresholds(const struct pde_settings *settings, float snr_db)
{
    /* With the default settings these are eq. 17 and 18, held to the ranges in the text. */
    float factor = 1 + 0.05f * (snr_db - 10);
    float start = settings->voicing_start_threshold * pde_min(factor, 1.5f);
    float hold = settings->voicing_hold_threshold * pde_min(factor, 1);
    /* PDTHD1 is halved, as a geometric mean lies below the arithmetic one. */
    return (struct pde_thresholds){log2f(0.5f * pde_periodicity_of_snr(start)),
                                   log2f(pde_periodicity_of_snr(hold))};
}

void pde_pitch_remember(struct pde_pitch *pitch, int lag)
{
    if (pitch->remembered == PDE_PITCH_MEMORY)
        pitch->lag_counts[pitch->recent_lags[pitch->next]]--;
    else
        pitch->remembered++;
    pitch->recent_lags[pitch->next] = (uint8_t)lag;
    pitch->lag_counts[lag]++;
    pitch->next = (pitch->next + 1) % PDE_PITCH_MEMORY;

    pitch->median_lag = 0;
    for (int below = 0; 2 * below < pitch->remembered;)
        below += pitch->lag_counts[++pitch->median_lag];
}

static const struct pde_peak *nearest_peak(const struct pde_peaks *peaks, int lag, float threshold)
{
    const struct pde_peak *nearest = &peaks->peak[peaks->highest];
    for (int i = 0; i < peaks->count; i++) {
        const struct pde_peak *peak = &peaks->peak[i];
        if (peak->log_pd + peaks->log_weight > threshold &&
            abs(peak->lag - lag) < abs(nearest->lag - lag))
            nearest = peak;
    }
    return nearest;
}

const struct pde_peak *pde_pitch_track(struct pde_pitch *pitch, const struct pde_peaks *peaks,
                                       struct pde_thresholds thresholds)
{
    const struct pde_peak *highest = &peaks->peak[peaks->highest];
    bool continuing = pitch->voiced;
    pitch->voiced = false;
    if (peaks->count == 0 || highest->log_pd + peaks->log_weight <= thresholds.hold)
        return NULL;

    bool clear = highest->log_pd + peaks->log_weight > thresholds.start;
    if (clear)
        pde_pitch_remember(pitch, highest->lag);
    pitch->voiced = continuing || clear;
    if (!continuing)
        return clear ? highest : NULL;
    if ((float)abs(highest->lag - pitch->median_lag) < 0.4f * (float)pitch->median_lag)
        return highest;
    return nearest_peak(peaks, pitch->median_lag, thresholds.hold);
}
