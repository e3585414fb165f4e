#include "synthesis/tones.h"

#include <string.h>

enum {
    MOST_BINS = 256, /* 8 kHz */
    LOWEST_BIN = 10, /* 300 Hz: the signals lie above, and a hum or a voice's pitch below */
    RUMBLE_BINS = 3, /* left out of every sum */
    REACH = 2,       /* bins to either side of a peak that the window spreads it over */
    FIRST_BIN = LOWEST_BIN - REACH,
    SURE_MS = 30,     /* steady for so long, a tone passes */
    PROVEN_MS = 160,  /* and after so long it may be talked over */
    DROPOUT_MS = 100, /* or be interrupted for this long */
    LONGEST_MS = 4050,
};

#define RISE_MS 1500.0f
#define FALL_MS 60.0f
#define OVER_BACKGROUND 5.0f
#define PURITY 0.97f /* the tones' share of all that is over the background */
#define PURITY_ALONE 0.99f
#define LEAST_NEW 0.3f /* and the share of that in the whole frame */
#define WEAKEST_PARTNER 0.05f
#define LARGEST_DRIFT 0.12f /* bins */
#define BEATING_DRIFT 0.6f
#define DEEPEST_BEAT 8.0f

void pde_tones_lay_out(struct pde_tones *tones, const struct pde_framing *framing,
                       struct pde_arena *arena)
{
    tones->bins = pde_min_int(framing->size / 2, MOST_BINS);
    tones->hop_ms = framing->hop_ms;
    tones->background = pde_arena_floats(arena, tones->bins);
}

void pde_tones_forget(struct pde_tones *tones)
{
    memset(tones->background, 0, (size_t)tones->bins * sizeof(float));
    tones->count = tones->passing = 0;
}

static struct pde_tone measure(const float *power, int first, int end)
{
    float energy = PDE_TINY_ENERGY;
    float moment = 0;
    for (int bin = first; bin < end; bin++) {
        energy += power[bin];
        moment += (float)(bin - first) * power[bin];
    }
    return (struct pde_tone){first, end, energy, (float)first + moment / energy, LARGEST_DRIFT};
}

/* Takes the highest peak out of `excess`. */
static struct pde_tone take_peak(float *excess, int bins)
{
    int peak = LOWEST_BIN;
    float highest = 0;
    for (int bin = LOWEST_BIN; bin < bins; bin++) {
        if (excess[bin] > highest) {
            highest = excess[bin];
            peak = bin;
        }
    }
    struct pde_tone tone = measure(excess, peak - REACH, pde_min_int(peak + REACH + 1, bins));
    memset(excess + tone.first, 0, (size_t)(tone.end - tone.first) * sizeof(float));
    return tone;
}

/* How many tones make up all that is new in `power`; 0 if it takes more than two. */
static int find_new_tones(const struct pde_tones *tones, const float *power, struct pde_tone *found)
{
    float excess[MOST_BINS];
    int bins = pde_max_int(tones->bins, PDE_LOW_BINS);
    for (int bin = 0; bin < bins; bin++)
        excess[bin] = pde_max(power[bin] - OVER_BACKGROUND * tones->background[bin], 0);
    float low = pde_sum(excess + RUMBLE_BINS, FIRST_BIN - RUMBLE_BINS);
    float total = low + pde_sum(excess + FIRST_BIN, bins - FIRST_BIN);
    if (low > (1 - PURITY) * total ||
        total <= LEAST_NEW * pde_sum(power + FIRST_BIN, bins - FIRST_BIN))
        return 0;
    struct pde_tone strong = take_peak(excess, bins);
    if (2 * strong.energy < PURITY * total)
        return 0;
    struct pde_tone weak = take_peak(excess, bins);
    if (strong.energy + weak.energy < PURITY * total)
        return 0;

    found[0] = measure(power, strong.first, strong.end);
    found[1] = measure(power, weak.first, weak.end);
    if (weak.first < strong.end && strong.first < weak.end) {
        found[0] = measure(power, pde_min_int(strong.first, weak.first),
                           pde_max_int(strong.end, weak.end));
        found[0].slack = weak.energy > WEAKEST_PARTNER * total ? BEATING_DRIFT : LARGEST_DRIFT;
        return 1;
    }
    /* A partner that is there but faint is a voice's next harmonic. */
    return weak.energy > WEAKEST_PARTNER * total ? 2 : strong.energy > PURITY_ALONE * total;
}

static bool are_still_there(const struct pde_tones *tones, const float *power)
{
    for (int i = 0; i < tones->count; i++) {
        const struct pde_tone *began = &tones->tone[i];
        struct pde_tone now = measure(power, began->first, began->end);
        if (DEEPEST_BEAT * now.energy < began->energy)
            return false;
        if (tones->age_ms < PROVEN_MS && fabsf(now.centre - began->centre) > began->slack)
            return false;
    }
    return true;
}

static void follow_background(struct pde_tones *tones, const float *power)
{
    float rise = (float)tones->hop_ms / RISE_MS;
    float fall = (float)tones->hop_ms / FALL_MS;
    for (int bin = 0; bin < tones->bins; bin++) {
        float step = power[bin] - tones->background[bin];
        tones->background[bin] += step * (step > 0 ? rise : fall);
    }
}

static void square(const struct pde_spectrum *spectrum, int bins, float *restrict power)
{
    for (int bin = 0; bin < bins; bin++)
        power[bin] = spectrum->re[bin] * spectrum->re[bin] + spectrum->im[bin] * spectrum->im[bin];
}

void pde_tones_follow(struct pde_tones *tones, const struct pde_spectrum *spectrum)
{
    float power[MOST_BINS];
    if (spectrum)
        square(spectrum, tones->bins, power);
    else
        memset(power, 0, sizeof power);

    bool there = tones->count > 0 && are_still_there(tones, power);
    if (tones->count > 0) {
        tones->missing_ms = there ? 0 : tones->missing_ms + tones->hop_ms;
        bool ended = tones->missing_ms > (tones->age_ms < PROVEN_MS ? 0 : DROPOUT_MS);
        tones->age_ms += tones->hop_ms;
        if (ended || tones->age_ms > LONGEST_MS)
            tones->count = 0;
    }
    struct pde_tone found[PDE_MOST_TONES];
    int count = there ? 0 : find_new_tones(tones, power, found);
    if (count > 0) {
        memcpy(tones->tone, found, sizeof found);
        tones->count = count;
        tones->age_ms = tones->missing_ms = 0;
    }
    follow_background(tones, power);
    tones->passing = there && tones->age_ms >= SURE_MS ? tones->count : 0;
}
