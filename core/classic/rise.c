#include "classic/rise.h"

#define COLLAPSE_RATIO 16.0f
#define RESTORED_RATIO 2.0f
#define RESTING_RATIO 5.0f
#define USUAL_FALL_PER_MS 2e-4f /* about 1 dB a second */
#define RETURN_SHARE 0.7f       /* of one frame's level, that may be taken for a minimum */
#define STEP_SHARE 0.5f         /* the same of the smoothed level */
#define RAISED_RATIO 8.0f
#define STEADY_FACTOR 1.9f
#define OPENING_RATIO 30.0f

enum {
    RESTING_MS = 128,
    RAISED_MS = 320, /* no consonant is as long */
    OPENING_MS = 48, /* before anyone has spoken, a capture may be settling */
    FIRST_VOWEL_MS = 64,
    SPEECH_WITHOUT_NOISE_MS = 400, /* after which the noise has really gone */
};

/* The harmonic mean of a / b. It follows the bands where that is lowest, so speech, which leaves
 * some bands alone, moves it far less than noise does. */
static float common_ratio(const float *a, const float *b, int bands)
{
    float inverse[PDE_ALL_BANDS];
    for (int band = 0; band < bands; band++)
        inverse[band] = pde_min(b[band] / a[band], 1e9f);
    return (float)bands / (pde_sum(inverse, bands) + 1e-9f);
}

/* Unbroken speech raises the minimum too, so only one at which the sound rests is remembered. */
static void follow_usual(struct pde_rise *rise, const struct pde_floor *floor, int hop_ms,
                         const float *energy, bool voiced)
{
    float depth = rise->collapsed ? RESTORED_RATIO : COLLAPSE_RATIO;
    int fallen = 0;
    int resting = 0;
    for (int band = 0; band < floor->bands; band++) {
        /* A short dip takes the smoothed minimum only part of the way down. */
        float lowest =
            rise->collapsed ? floor->minimum[band] : pde_min(floor->minimum[band], energy[band]);
        fallen += depth * lowest < rise->usual[band];
        resting += energy[band] < RESTING_RATIO * floor->minimum[band];
    }
    bool rests = !voiced && 4 * resting > 3 * floor->bands;
    rise->resting_ms = rests ? pde_min_int(rise->resting_ms + hop_ms, RESTING_MS) : 0;
    rise->collapsed = 2 * fallen > floor->bands;
    if (rise->collapsed ? rise->voiced_ms < SPEECH_WITHOUT_NOISE_MS : rise->resting_ms < RESTING_MS)
        return;

    float keep = rise->collapsed ? 0 : 1 - USUAL_FALL_PER_MS * (float)hop_ms;
    for (int band = 0; band < floor->count; band++)
        rise->usual[band] = pde_max(keep * rise->usual[band], floor->minimum[band]);
    rise->collapsed = false;
    rise->voiced_ms = 0;
}

/* Brings back as much of the usual minimum as the frame shows. */
static bool follow_return(struct pde_rise *rise, struct pde_floor *floor, int hop_ms,
                          const float *energy, bool voiced)
{
    float share = pde_min(RETURN_SHARE * common_ratio(energy, rise->usual, floor->bands), 1);
    rise->voiced_ms += voiced && RESTORED_RATIO * share < 1 ? hop_ms : 0;
    if (share < RESTORED_RATIO * common_ratio(floor->minimum, rise->usual, floor->bands))
        return false;
    pde_floor_lift(floor, rise->usual, share);
    return true;
}

static bool is_near(float a, float b, float factor)
{
    return a < factor * b && b < factor * a;
}

/* A sound that fills every band, has no pitch and keeps its level is a new noise. */
static bool follow_step(struct pde_rise *rise, struct pde_floor *floor, int hop_ms,
                        const float *energy, bool voiced)
{
    float ratio = voiced ? 0 : common_ratio(energy, floor->minimum, floor->bands);
    float total = pde_sum(energy, floor->bands);
    bool steady = ratio > RAISED_RATIO && is_near(ratio, rise->raised_ratio, STEADY_FACTOR) &&
                  is_near(total, rise->raised_total, STEADY_FACTOR);
    rise->raised_ms = steady ? rise->raised_ms + hop_ms : 0;
    float keep = (float)rise->raised_ms / (float)(rise->raised_ms + hop_ms); /* for the mean */
    rise->raised_ratio = pde_smooth(rise->raised_ratio, ratio, keep);
    rise->raised_total = pde_smooth(rise->raised_total, total, keep);
    bool opening = rise->heard_ms < FIRST_VOWEL_MS && ratio > OPENING_RATIO;
    if (rise->raised_ms < (opening ? OPENING_MS : RAISED_MS))
        return false;
    pde_floor_lift(floor, floor->smoothed, STEP_SHARE);
    rise->raised_ms = 0;
    return true;
}

bool pde_rise_follow(struct pde_rise *rise, struct pde_floor *floor, int hop_ms,
                     const float *energy, bool voiced)
{
    rise->heard_ms = pde_min_int(rise->heard_ms + (voiced ? hop_ms : 0), FIRST_VOWEL_MS);
    follow_usual(rise, floor, hop_ms, energy, voiced);
    return (rise->collapsed && follow_return(rise, floor, hop_ms, energy, voiced)) ||
           follow_step(rise, floor, hop_ms, energy, voiced);
}
