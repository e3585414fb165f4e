#include "classic/held_note.h"

enum {
    SETTLED_MS = 130,
    HELD_MS = 400, /* longer than a spoken vowel */
    TRUST_MS = 800,
    LONGEST_MS = 12000, /* what needs no breath is an engine */
};

/* As shares of the period. */
#define LARGEST_STEP 0.12f
#define LEAST_LEAP 0.07f   /* from one frame to the next, more than any vibrato */
#define LEAST_WAVER 0.002f /* more than the mains ever drift */

#define SMOOTHING_MS 80.0f

static void follow_period(struct pde_held_note *note, int hop_ms, float period)
{
    if (fabsf(period - note->period) >= LARGEST_STEP * period) {
        *note = (struct pde_held_note){
            .period = period, .last_period = period, .total_held_ms = note->total_held_ms};
        return;
    }
    /* A leap is no waver: on a buzz below min-f0, the tracker leaps between false periods. */
    if (fabsf(period - note->last_period) >= LEAST_LEAP * period) {
        note->period = period;
        note->since_leap_ms = 0;
    }
    note->last_period = period;
    note->since_leap_ms = pde_min_int(note->since_leap_ms + hop_ms, SETTLED_MS);
    note->length_ms = pde_min_int(note->length_ms + hop_ms, HELD_MS);
    note->trusted_ms = pde_max_int(note->trusted_ms - hop_ms, 0);
    if (note->since_leap_ms < SETTLED_MS) {
        note->last_turn = note->period = pde_smooth(note->period, period, 0.5f);
        return;
    }
    note->period += (period - note->period) * (float)hop_ms / SMOOTHING_MS;
    if (fabsf(note->period - note->last_turn) > LEAST_WAVER * period) {
        note->last_turn = note->period;
        note->trusted_ms = TRUST_MS;
    }
}

bool pde_held_note_follow(struct pde_held_note *note, int hop_ms,
                          const struct pde_estimate *estimate)
{
    follow_period(note, hop_ms, estimate->voiced ? estimate->period : 0);
    bool held = note->length_ms == HELD_MS && note->trusted_ms > 0;
    note->total_held_ms = held ? pde_min_int(note->total_held_ms + hop_ms, 2 * LONGEST_MS)
                               : pde_max_int(note->total_held_ms - 4 * hop_ms, 0);
    return held && note->total_held_ms < LONGEST_MS;
}
