#include "neural/buzz.h"

enum { NOTE_MS = 1000, FADE_MS = 500 }; /* as in the training targets */

#define SMOOTHING_MS 80.0f
/* Of the period, from its shortest to its longest. */
#define LEAST_WAVER 0.0045f    /* more than the jitter of its estimate */
#define RELEASE_WAVER 0.015f   /* of a buzz, as the estimate shifts while the network gives it up */
#define LEAST_CONFIDENCE 0.07f /* below it, a period that stays is only the network's prior */
#define TORN_CONFIDENCE 0.5f   /* below it, another period may be as likely */

#define LOW_HUM_PERIOD (PDE_RATE / 68.0f) /* the mains, and how far the tracker strays from it */
#define HUM_CONFIDENCE 0.04f              /* on average, as it dips with each period */
#define NOTE_CONFIDENCE 0.25f             /* on average too: a held note has more */
#define LEAST_SWELL 0.33f                 /* of the level, from its lowest to its highest: 1 dB */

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

static void smooth(float *value, float target, int hop_ms)
{
    *value += (target - *value) * (float)hop_ms / SMOOTHING_MS;
}

/* Gives how far the value counts as steady, from 0 to 1. A `span` of 0 starts the count afresh. */
static float hold_within(struct pde_steadiness *steadiness, float span, int hop_ms)
{
    steadiness->steady_ms = pde_min_int(steadiness->steady_ms + hop_ms, NOTE_MS + FADE_MS);
    steadiness->lowest = pde_min(steadiness->lowest, steadiness->value);
    steadiness->highest = pde_max(steadiness->highest, steadiness->value);
    if (steadiness->highest - steadiness->lowest >= span) {
        steadiness->lowest = steadiness->highest = steadiness->value;
        steadiness->steady_ms = 0;
    }
    return (float)pde_max_int(steadiness->steady_ms - NOTE_MS, 0) / FADE_MS;
}

static float follow_period(struct pde_steadiness *period, int hop_ms,
                           const struct pde_neural_pitch *pitch)
{
    smooth(&period->value, period_near(period->value, pitch), hop_ms);
    float waver = period->steady_ms + hop_ms > NOTE_MS ? RELEASE_WAVER : LEAST_WAVER;
    bool is_heard = pitch->confidence >= LEAST_CONFIDENCE;
    return hold_within(period, is_heard ? waver * period->value : 0, hop_ms);
}

/* The tracker cannot settle on a low hum, of which a frame holds too few periods, or on a dull one.
 * Then the level must tell. */
static float follow_level(struct pde_buzz *buzz, int hop_ms, const struct pde_neural_pitch *pitch,
                          float level)
{
    smooth(&buzz->level.value, level, hop_ms);
    smooth(&buzz->confidence, pitch->confidence, hop_ms);
    bool is_unsettled = buzz->period.value > LOW_HUM_PERIOD || buzz->confidence < NOTE_CONFIDENCE;
    bool may_be_hum = is_unsettled && buzz->confidence > HUM_CONFIDENCE;
    return hold_within(&buzz->level, may_be_hum ? LEAST_SWELL : 0, hop_ms);
}

float pde_buzz_follow(struct pde_buzz *buzz, int hop_ms, const struct pde_neural_pitch *pitch,
                      float level)
{
    float by_period = follow_period(&buzz->period, hop_ms, pitch);
    return pde_max(by_period, follow_level(buzz, hop_ms, pitch, level));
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
