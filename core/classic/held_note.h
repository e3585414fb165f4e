/* Tells a held note from a machine's hum. Both outlast the floor's memory, but a voice wavers. */
#ifndef PDE_HELD_NOTE_H
#define PDE_HELD_NOTE_H

#include "estimate.h"

/* All zeros is the state of a new stream. */
struct pde_held_note {
    float period;      /* smoothed; 0 outside a note */
    float last_period; /* as the tracker gave it */
    float last_turn;   /* the period when it last wavered */
    int length_ms;     /* of the note so far */
    int since_leap_ms;
    int trusted_ms;    /* for how much longer that waver counts */
    int total_held_ms; /* lately; it runs down between notes */
};

/* Takes the frame's pitch. True while a voice holds a note. */
bool pde_held_note_follow(struct pde_held_note *note, int hop_ms,
                          const struct pde_estimate *estimate);

#endif
