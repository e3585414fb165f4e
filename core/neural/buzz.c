#include "neural/buzz.h"

enum { NOTE_MS = 1000, FADE_MS = 500 }; /* as in the training targets */

#define SMOOTHING_MS 80.0f
/* Of the period, from its shortest to its longest. */
#define LEAST_WAVER 0.0045f    /* more than the jitter of its estimate */
#define RELEASE_WAVER 0.015f   /* of a buzz, as the estimate shifts while the network gives it up */
#define LEAST_CONFIDENCE 0.07f /* below it, a period that stays is only the network's prior */
#define TORN_CONFIDENCE 0.5f   /* below it, another period may be as likely */

/* Of `pde_features.rise`, which is 0.25 for 3 dB. */
#define OLD_SOUND_RISE 0.25f
#define NEW_SOUND_RISE 1.0f

/* A dull hum leaves the tracker torn between two octaves, and a leap between them is no waver. */
static float period_near(float reference, const struct pde_neural_pitch *pitch)
{
    float other = pitch->period > reference ? pitch->period / 2 : pitch->period * 2;
    bool is_torn = pitch->confidence < TORN_CONFIDENCE;
    return is_torn && fabsf(other - reference) < RELEASE_WAVER * reference ? other : pitch->period;
}

float pde_buzz_follow(struct pde_buzz *buzz, int hop_ms, const struct pde_neural_pitch *pitch)
{
    float period = period_near(buzz->period, pitch);
    buzz->period += (period - buzz->period) * (float)hop_ms / SMOOTHING_MS;
    buzz->steady_ms = pde_min_int(buzz->steady_ms + hop_ms, NOTE_MS + FADE_MS);
    float waver = buzz->steady_ms > NOTE_MS ? RELEASE_WAVER : LEAST_WAVER;
    buzz->shortest = pde_min(buzz->shortest, buzz->period);
    buzz->longest = pde_max(buzz->longest, buzz->period);
    if (buzz->longest - buzz->shortest > waver * buzz->period ||
        pitch->confidence < LEAST_CONFIDENCE) {
        buzz->shortest = buzz->longest = buzz->period;
        buzz->steady_ms = 0;
    }
    return (float)pde_max_int(buzz->steady_ms - NOTE_MS, 0) / FADE_MS;
}

void pde_buzz_suppress(float share, const struct pde_features *features, float *gain)
{
    if (share == 0)
        return;
    for (int cell = 0; cell < PDE_CELLS; cell++) {
        float novelty = (features->rise[cell] - OLD_SOUND_RISE) / (NEW_SOUND_RISE - OLD_SOUND_RISE);
        gain[cell] = pde_min(gain[cell], pde_max(1 - share, novelty));
    }
}
