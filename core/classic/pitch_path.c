#include "classic/pitch_path.h"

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

/* How far the frame as a whole speaks for voicing. */
static float frame_evidence(const struct pde_peaks *peaks, struct pde_thresholds thresholds,
                            float loudness)
{
    float quietness = pde_clamp(-log2f(loudness) - QUIET_FROM, 0, 20);
    return WEIGHT_GAIN * peaks->log_weight - THRESHOLD_GAIN * thresholds.hold -
           QUIET_COST * quietness;
}

/* For each of `count` new peaks, the best score with which any path reaches it. */
static void arrive(const struct pde_pitch_path *paths, float by_starting, const float *octaves,
                   int count, float *restrict scores)
{
    for (int start = 0; start < count; start += 4) { /* in whole vectors */
        float best[4] = {by_starting, by_starting, by_starting, by_starting};
        for (int path = 0; path < paths->count; path++) {
            for (int i = 0; i < 4; i++) {
                float jump = fabsf(octaves[start + i] - paths->octave[path]) - JUMP_SLACK;
                best[i] = pde_max(best[i], paths->score[path] - JUMP_COST * pde_clamp(jump, 0, 1));
            }
        }
        memcpy(scores + start, best, sizeof best);
    }
}

static void add_peak_evidence(const struct pde_pitch *pitch, const struct pde_peaks *peaks,
                              const float *octaves, float evidence, float *scores)
{
    float usual_octave = log2f((float)pitch->median_lag + 1e-3f);
    float trust = (float)pitch->remembered / ((float)pitch->remembered + HALF_TRUSTED_FRAMES);
    for (int i = 0; i < peaks->count; i++) {
        /* Above a PD of 1, a higher peak mostly tells that the period lies nearer a whole lag. */
        float height = pde_min(peaks->peak[i].log_pd, COMPRESSED_GAIN * peaks->peak[i].log_pd);
        float strangeness = pde_clamp(fabsf(octaves[i] - usual_octave) - MEMORY_SLACK, 0, 2);
        scores[i] += evidence + height - LONG_PERIOD_COST * (octaves[i] - 6) -
                     MEMORY_COST * trust * strangeness;
    }
}

/* Drops the paths that a jump from the best one, or a fresh start, would beat. */
static void keep_contenders(struct pde_pitch_path *paths, const float *octaves, const float *scores,
                            int count, float best_score, float start_cost)
{
    float hopeless =
        pde_max(paths->best_voiced_score - JUMP_COST, paths->unvoiced_score - start_cost);
    paths->count = 0;
    for (int i = 0; i < count; i++) {
        paths->octave[paths->count] = octaves[i];
        paths->score[paths->count] = scores[i] - best_score;
        paths->count += scores[i] - best_score > hopeless;
    }
}

const struct pde_peak *pde_pitch_path_track(struct pde_pitch_path *paths, struct pde_pitch *pitch,
                                            const struct pde_kernels *kernels,
                                            const struct pde_peaks *peaks,
                                            struct pde_thresholds thresholds, float loudness)
{
    float octaves[PDE_MOST_PATHS] = {0};
    for (int i = 0; i < peaks->count; i++)
        octaves[i] = peaks->peak[i].period;
    kernels->log2(octaves, octaves, peaks->count);

    float scores[PDE_MOST_PATHS];
    float start_cost = START_COST + THRESHOLD_GAP_COST * (thresholds.start - thresholds.hold);
    float evidence = frame_evidence(peaks, thresholds, loudness);
    arrive(paths, paths->unvoiced_score - start_cost, octaves, peaks->count, scores);
    add_peak_evidence(pitch, peaks, octaves, evidence, scores);

    float unvoiced = pde_max(paths->unvoiced_score, paths->best_voiced_score - STOP_COST);
    float voiced = unvoiced - 100;
    int best = 0;
    for (int i = 0; i < peaks->count; i++) {
        best = scores[i] > voiced ? i : best;
        voiced = pde_max(voiced, scores[i]);
    }
    float best_score = pde_max(voiced, unvoiced);
    paths->best_voiced_score = voiced - best_score;
    paths->unvoiced_score = unvoiced - best_score;
    keep_contenders(paths, octaves, scores, peaks->count, best_score, start_cost);

    pitch->voiced = voiced > unvoiced;
    if (!pitch->voiced)
        return NULL;
    if (peaks->peak[best].log_pd + evidence > REMEMBER_ABOVE)
        pde_pitch_remember(pitch, peaks->peak[best].lag);
    return &peaks->peak[best];
}
