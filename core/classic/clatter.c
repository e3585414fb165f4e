#include "classic/clatter.h"

#include <string.h>

enum {
    VOWEL_MS = 56,
    SYLLABLE_MS = 80,
    PAUSE_MS = 300,
    CLICK_MS = 88,    /* within which one dies */
    RINGING_MS = 140, /* after an attack, for which the gains are limited */
    FALSE_PITCH_MS = 30,
};

/* Ratios of energy. */
#define ATTACK_RATIO 15.0f
#define DECAY_RATIO 4.0f
#define LOUD_RATIO 8.0f /* over the minimum */
#define LOUD_RANGE 5.0f /* under the loudest */
#define LOUDEST_MS 200.0f

#define CHANCE_CLICKS 1.4f     /* so many prove nothing */
#define CONVINCING_CLICKS 1.7f /* and so many more leave no doubt */
#define MOST_CLICKS 8.0f
#define FORGETTING_MS 10000.0f
#define WHISPER_DOUBT 0.65f /* a whisper's consonants look like clicks */

/* How much louder than usual a click may be. */
#define PAUSE_MARGIN 20.0f
#define UNVOICED_MARGIN 4.0f
#define VOWEL_MARGIN 1.5f

/* The share of it that is removed. The rarer the clicks, the likelier that it was speech. */
#define LEAST_DEPTH 0.5f
#define DEPTH_PER_CLICK 0.07f
#define MOST_DEPTH 0.9f

static int count_up(int ms, int hop_ms)
{
    return pde_min_int(ms + hop_ms, 1000);
}

/* Speech is a pitch, or a sound that lasts, as a whispered syllable does. */
static void follow_pause(struct pde_clatter *clatter, const struct pde_floor *floor, int hop_ms,
                         const float *energy, bool voiced)
{
    int from = floor->bands / 5; /* above any rumble */
    float total = pde_sum(energy + from, floor->count - from);
    clatter->loudest = pde_max(clatter->loudest * (1 - (float)hop_ms / LOUDEST_MS), total);
    bool loud = total > LOUD_RATIO * pde_sum(floor->minimum + from, floor->count - from) &&
                LOUD_RANGE * total > clatter->loudest;
    clatter->loud_ms = loud ? count_up(clatter->loud_ms, hop_ms) : 0;
    clatter->voiced_ms = voiced ? count_up(clatter->voiced_ms, hop_ms) : 0;
    bool speech = clatter->voiced_ms >= VOWEL_MS || clatter->loud_ms >= SYLLABLE_MS;
    if (speech && clatter->pause_ms > 0 && clatter->voiced_ms == 0)
        clatter->clicks *= WHISPER_DOUBT;
    clatter->pause_ms = speech ? 0 : count_up(clatter->pause_ms, hop_ms);
}

static void count_click(struct pde_clatter *clatter, int count)
{
    clatter->clicks = pde_min(clatter->clicks + 1, MOST_CLICKS);
    float keep = 1 - 1 / clatter->clicks;
    for (int band = 0; band < count; band++)
        clatter->usual[band] = pde_smooth(clatter->usual[band], clatter->peak[band], keep);
}

/* Follows a sound from its attack. It is a click if it dies soon, with no speech near. */
static void try_sound(struct pde_clatter *clatter, int count, int hop_ms, const float *energy,
                      float total)
{
    if (total > clatter->peak_total) {
        clatter->peak_total = total;
        memcpy(clatter->peak, energy, (size_t)count * sizeof(float));
    }
    clatter->trial_ms += hop_ms;
    bool died = DECAY_RATIO * total < clatter->peak_total;
    if (died && clatter->pause_ms >= PAUSE_MS)
        count_click(clatter, count);
    if (died || clatter->trial_ms > CLICK_MS) {
        clatter->peak_total = 0;
        clatter->trial_ms = 0;
    }
}

void pde_clatter_learn(struct pde_clatter *clatter, const struct pde_floor *floor, int hop_ms,
                       const float *energy, bool voiced)
{
    follow_pause(clatter, floor, hop_ms, energy, voiced);
    clatter->clicks *= 1 - (float)hop_ms / FORGETTING_MS;

    int from = floor->bands * 2 / 3; /* clicks stand out most in the upper bands */
    float total = pde_sum(energy + from, floor->count - from);
    float *recent = clatter->recent_totals;
    bool attack = total > ATTACK_RATIO * recent[PDE_ATTACK_MS / hop_ms - 1];
    memmove(recent + 1, recent, sizeof clatter->recent_totals - sizeof *recent);
    recent[0] = total;
    clatter->attack_ms = attack ? 0 : count_up(clatter->attack_ms, hop_ms);
    if (attack || clatter->trial_ms > 0)
        try_sound(clatter, floor->count, hop_ms, energy, total);
}

bool pde_clatter_limit(const struct pde_clatter *clatter, int count, const float *energy,
                       const float *periodic_snr, float *limit)
{
    float belief = pde_min((clatter->clicks - CHANCE_CLICKS) / CONVINCING_CLICKS, 1);
    if (belief <= 0 || clatter->attack_ms > RINGING_MS)
        return false;
    bool pause = clatter->pause_ms >= PAUSE_MS;
    /* A key's ring is periodic too. */
    bool vowel = periodic_snr && (!pause || clatter->voiced_ms >= FALSE_PITCH_MS);
    float margin = vowel ? VOWEL_MARGIN : pause ? PAUSE_MARGIN : UNVOICED_MARGIN;
    float depth = belief * pde_min(LEAST_DEPTH + DEPTH_PER_CLICK * clatter->clicks, MOST_DEPTH);
    for (int band = 0; band < count; band++) {
        float aperiodic = vowel ? 1 / (1 + periodic_snr[band]) : 1;
        limit[band] = 1 - depth * pde_min(margin * clatter->usual[band] / energy[band], aperiodic);
    }
    return true;
}
