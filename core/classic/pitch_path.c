#include "classic/pitch_path.h"

#include <string.h>

enum { MOST_PEAKS = 6 * PDE_MAX_LANES, NEW_TALKER_WEIGHT = 3 };
_Static_assert(2 * MOST_PEAKS >= PDE_LAG_ROWS, "whole vectors, with room for every peak");

/* Scores and costs are in steps of log2 PD, and distances in octaves. The values were fitted to
 * minimise the pitch error on mixtures of the training speech. */
#define WEIGHT_GAIN 1.24f
#define THRESHOLD_GAIN 1.0f
#define QUIET_FROM 5.2f /* log2 of energy below the loudest recent frame */
#define QUIET_COST 0.38f
#define COMPRESSED_GAIN 0.35f
#define LONG_PERIOD_COST 0.25f
#define MEMORY_SLACK 0.3f
#define MEMORY_COST 1.25f
#define HALF_TRUSTED_FRAMES 8.0f
#define REMEMBER_ABOVE 0.4f
#define JUMP_SLACK 0.01f
#define JUMP_COST 3.2f
#define THRESHOLD_GAP_COST 0.4f
#define START_COST 0.12f
#define STOP_COST 1.6f
#define CLEAR_ABOVE (-0.4f)
#define SURE_ABOVE 2.0f
#define MULTIPLE_REACH 1.5f /* samples */
#define MULTIPLE_SLACK 0.7f
#define MULTIPLE_COST 2.0f
#define MOST_MULTIPLE_COST 3.0f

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

/* A signal repeats at every multiple of its period too. So a peak loses as far as one at a half
 * or a third of its period is clear and about as high. */
static void doubt_multiples(const struct pde_peaks *peaks, float *scores)
{
    float doubt[MOST_PEAKS] = {0};
    const struct pde_peak *end = peaks->peak + peaks->count;
    for (const struct pde_peak *peak = peaks->peak; peak < end; peak++) {
        if (peak->log_pd < CLEAR_ABOVE)
            continue;
        const struct pde_peak *multiple = peak;
        for (int times = 2; times <= 3; times++) {
            float period = (float)times * peak->period;
            while (multiple < end && multiple->period < period - MULTIPLE_REACH)
                multiple++;
            if (multiple == end || multiple->period > period + MULTIPLE_REACH)
                continue;
            float lead = peak->log_pd - pde_min(multiple->log_pd, SURE_ABOVE) + MULTIPLE_SLACK;
            doubt[multiple - peaks->peak] = pde_max(doubt[multiple - peaks->peak], lead);
        }
    }
    for (int i = 0; i < peaks->count; i++)
        scores[i] -= pde_min(MULTIPLE_COST * doubt[i], MOST_MULTIPLE_COST);
}

/* A pitch that wins against the memory is likely a new talker's, and counts for more. */
static void remember(struct pde_pitch *pitch, int lag)
{
    bool far = 5 * lag > 7 * pitch->median_lag || 7 * lag < 5 * pitch->median_lag;
    for (int i = 0; i < (far ? NEW_TALKER_WEIGHT : 1); i++)
        pde_pitch_remember(pitch, lag);
}

/* Drops the paths that a jump from the best one, or a fresh start, would beat. */
static void keep_contenders(struct pde_pitch_path *paths, const float *octaves, const float *scores,
                            int count, float best_score, float start_cost)
{
    float hopeless =
        pde_max(paths->best_voiced_score - JUMP_COST, paths->unvoiced_score - start_cost);
    paths->count = 0;
    for (int i = 0; i < count && paths->count < PDE_MOST_PATHS; i++) {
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
    float octaves[MOST_PEAKS] = {0};
    for (int i = 0; i < peaks->count; i++)
        octaves[i] = peaks->peak[i].period;
    kernels->log2(octaves, octaves, peaks->count);

    float scores[MOST_PEAKS];
    float start_cost = START_COST + THRESHOLD_GAP_COST * (thresholds.start - thresholds.hold);
    float evidence = frame_evidence(peaks, thresholds, loudness);
    arrive(paths, paths->unvoiced_score - start_cost, octaves, peaks->count, scores);
    add_peak_evidence(pitch, peaks, octaves, evidence, scores);
    doubt_multiples(peaks, scores);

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
        remember(pitch, peaks->peak[best].lag);
    return &peaks->peak[best];
}
