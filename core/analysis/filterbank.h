/* The phase-corrected complex gammatone filterbank, eq. 1-8. */
#ifndef PDE_FILTERBANK_H
#define PDE_FILTERBANK_H

#include "settings.h"

enum { PDE_FILTER_ORDER = 4, PDE_FILTER_BLOCK = 16 };

/* The cascade as a frame starts. Filtering the overlap twice is cheaper than fetching it from
 * memory once many streams compete for the cache. */
struct pde_filter_state {
    PDE_ALIGNED float re[PDE_FILTER_ORDER][PDE_MAX_BANDS];
    float im[PDE_FILTER_ORDER][PDE_MAX_BANDS];
};

/* Arrays run over bands. Those past `bands` fill up the last vector and put out zeros. */
struct pde_filterbank {
    PDE_ALIGNED float pole_re[PDE_MAX_BANDS]; /* A, eq. 2 */
    float pole_im[PDE_MAX_BANDS];
    float root_re[PDE_MAX_BANDS]; /* the square root of B C (eq. 3, 4) over A^PDE_FILTER_BLOCK */
    float root_im[PDE_MAX_BANDS];
    int delay[PDE_MAX_BANDS]; /* D of eq. 5, and the z^-1 that eq. 1's numerator starts with */
    int bands;
    int low_bands; /* K_L: those at or below 1.5 kHz */
    int hop;
};

/* Centre frequency of `band`, counted from 0. */
double pde_filterbank_centre_hz(const struct pde_settings *settings, int band);

/* The reverse: the band, with a fraction, that would be centred on `hz`. */
double pde_filterbank_place(const struct pde_settings *settings, double hz);

void pde_filterbank_init(struct pde_filterbank *bank, const struct pde_settings *settings);

#endif
