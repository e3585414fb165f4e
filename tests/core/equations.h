/* The paper's equations, stated plainly in double precision. Shares no code with the core. */
#ifndef TESTS_EQUATIONS_H
#define TESTS_EQUATIONS_H

#include "signals.h"

#include <complex.h>

enum { FRAME = 256 };

typedef struct {
    double first_band_hz;
    double erb_step;
    int group_delay;
} bank_design;

double equation_centre_hz(bank_design design, int band);

/* Eq. 1-8: a band's output for the FRAME samples from `start` on. */
void equation_subband(bank_design design, int band, audio input, long start, double complex *frame);

/* Eq. 10-12 as printed, on the real part or on the envelope. */
double equation_pd(const double complex *frame, bool envelope, int lag);

/* The same with the thinned sums that the core uses. */
double equation_thinned_pd(const double complex *frame, bool envelope, int lag);

#endif
