#include "pitch_path.h"

#include <string.h>

/* Scores and costs are in steps of log2 PD, and distances in octaves. The values were fitted to
 * minimise the pitch error on mixtures of the training speech. */
#define WEIGHT_GAIN 1.17f
#define THRESHOLD_GAIN 0.95f
#define QUIET_FROM 5.2f /* log2 of energy below the loudest recent frame */
#define QUIET_COST 0.34f
#define COMPRESSED_GAIN 0.3f
#define LONG_PERIOD_COST 0.36f
#define MEMORY_SLACK 0.38f
#define MEMORY_COST 1.3f
#define HALF_TRUSTED_FRAMES 8.0f
#define REMEMBER_ABOVE 0.9f
#define JUMP_SLACK 0.03f
#define JUMP_COST 4.0f
#define THRESHOLD_GAP_COST 0.4f
#define START_COST 0.3f
#define STOP_COST 1.6f

enum {
    MOST_PEAKS = 6 * PDE_MAX_LANES
};

/* How far the frame as a whole speaks for voicing. */
static float frame_evidence(const struct pde_peaks *peaks, struct pde_thresholds thresholds,
                            float loudness)
{
    float quietness = pde_clamp(-log2f(loudness) - QUIET_FROM, 0, 20);
    return WEIGHT_GAIN * peaks->log_weight - THRESHOLD_GAIN * thresholds.hold -
           QUIET_COST * quietness;
}

/* The best score with which any voiced path reaches `octave`, or else `by_starting`. */
static float best_arrival(const struct pde_pitch_path *paths, float octave, float by_starting)
{
    float best = by_starting;
    for (int i = 0; i < paths->count; i++) {
        float cost = JUMP_COST * pde_clamp(fabsf(octave - paths->octave[i]) - JUMP_SLACK, 0, 1);
        best = pde_max(best, paths->score[i] - cost);
    }
    return best;
}

static float peak_evidence(const struct pde_pitch *pitch, const struct pde_peak *peak, float octave,
                           float usual_octave)
{
    /* Above a PD of 1, a higher peak mostly tells that the period lies nearer to a whole lag. */
    float height = pde_min(peak->log_pd, COMPRESSED_GAIN * peak->log_pd);
    float trust = (float)pitch->remembered / ((float)pitch->remembered + HALF_TRUSTED_FRAMES);
    float strangeness = pde_clamp(fabsf(octave - usual_octave) - MEMORY_SLACK, 0, 2);
    return height - LONG_PERIOD_COST * (octave - 6) - MEMORY_COST * trust * strangeness;
}

/* Keeps the PDE_PATHS best, in falling order. */
static void keep_if_good(struct pde_pitch_path *paths, float octave, float score)
{
    int at = paths->count;
    if (at < PDE_PATHS)
        paths->count++;
    else if (score <= paths->score[--at])
        return;
    for (; at > 0 && paths->score[at - 1] < score; at--) {
        paths->score[at] = paths->score[at - 1];
        paths->octave[at] = paths->octave[at - 1];
    }
    paths->score[at] = score;
    paths->octave[at] = octave;
}

const struct pde_peak *pde_pitch_path_track(struct pde_pitch_path *paths, struct pde_pitch *pitch,
                                            const struct pde_kernels *kernels,
                                            const struct pde_peaks *peaks,
                                            struct pde_thresholds thresholds, float loudness)
{
    float octaves[MOST_PEAKS] = {0};
    for (int i = 0; i < peaks->count; i++)
        octaves[i] = peaks->peak[i].period;
    kernels->log2(octaves, octaves, peaks->count);
    float usual_octave = log2f((float)pitch->median_lag + 1e-3f);
    float evidence = frame_evidence(peaks, thresholds, loudness);

    const struct pde_pitch_path old = *paths;
    float by_starting =
        old.unvoiced_score - START_COST - THRESHOLD_GAP_COST * (thresholds.start - thresholds.hold);
    if (old.count > 0)
        paths->unvoiced_score = pde_max(old.unvoiced_score, old.score[0] - STOP_COST);

    const struct pde_peak *best = NULL;
    float best_score = paths->unvoiced_score;
    paths->count = 0;
    for (int i = 0; i < peaks->count; i++) {
        float score = best_arrival(&old, octaves[i], by_starting) + evidence +
                      peak_evidence(pitch, &peaks->peak[i], octaves[i], usual_octave);
        keep_if_good(paths, octaves[i], score);
        if (score > best_score) {
            best = &peaks->peak[i];
            best_score = score;
        }
    }
    for (int i = 0; i < paths->count; i++)
        paths->score[i] -= best_score;
    paths->unvoiced_score -= best_score;

    pitch->voiced = best != NULL;
    if (best && best->log_pd + evidence > REMEMBER_ABOVE)
        pde_pitch_remember(pitch, best->lag);
    return best;
}
