#include "equations.h"

#include <math.h>

double equation_centre_hz(bank_design design, int band)
{
    double number = 21.4 * log10(1 + 0.00437 * design.first_band_hz) + band * design.erb_step;
    return (pow(10, number / 21.4) - 1) / 0.00437;
}

void equation_subband(bank_design design, int band, audio input, long start, double complex *frame)
{
    double fs = RATE;
    double fc = equation_centre_hz(design, band);
    double erb = 0.108 * fc + 24.7;
    double complex a = exp(-2 * PI * 1.019 * erb / fs) * cexp(I * 2 * PI * fc / fs);
    double r = cabs(a);
    double b = sqrt(2) * design.erb_step * pow(1 - r, 4) / (r + 4 * pow(r, 2) + pow(r, 3));
    double peak = round(3 * fs / (2 * PI * 1.019 * erb));
    double complex c = cexp(-I * 2 * PI * fc / fs * fmin(design.group_delay, peak));
    long d = lround(fmax(0, design.group_delay - peak));

    double complex stage[4] = {0};
    for (long n = 0; n < start + FRAME; n++) {
        double past[4] = {0};
        for (long i = 1; i <= 3; i++)
            past[i] = n - d - i >= 0 ? input.at[n - d - i] : 0;
        double complex x = a * past[1] + 4 * a * a * past[2] + a * a * a * past[3];
        for (int i = 0; i < 4; i++)
            x = stage[i] = x + a * stage[i];
        if (n >= start)
            frame[n - start] = b * c * x;
    }
}

static void zero_mean_envelope(const double complex *frame, double *envelope)
{
    double mean = 0;
    for (int n = 0; n < FRAME; n++)
        mean += cabs(frame[n]) / FRAME;
    for (int n = 0; n < FRAME; n++)
        envelope[n] = cabs(frame[n]) - mean;
}

/* Over the pairs (n, n - lag), with n going back from the frame's end until n - lag < earliest. */
static double pd_of(const double complex *x, int lag, int stride, int earliest)
{
    double product = 0;
    double later = 0;
    double earlier = 0;
    double sum = 0;
    double difference = 0;
    for (int n = FRAME - 1; n - lag >= earliest; n -= stride) {
        product += creal(x[n] * conj(x[n - lag]));
        later += pow(cabs(x[n]), 2);
        earlier += pow(cabs(x[n - lag]), 2);
        sum += pow(cabs(x[n] + x[n - lag]), 2);
        difference += pow(cabs(x[n] - x[n - lag]), 2);
    }
    double nac = product / sqrt(later * earlier);
    double cfr = sum / fmax(difference, (later + earlier) / 500);
    return fmax(0.01, nac * cfr);
}

double equation_pd(const double complex *frame, bool envelope, int lag)
{
    double e[FRAME];
    double complex x[FRAME];
    zero_mean_envelope(frame, e);
    for (int n = 0; n < FRAME; n++)
        x[n] = envelope ? e[n] : creal(frame[n]);
    return pd_of(x, lag, 1, 0);
}

double equation_thinned_pd(const double complex *frame, bool envelope, int lag)
{
    double e[FRAME];
    double complex x[FRAME];
    zero_mean_envelope(frame, e);
    for (int n = 8; n < FRAME; n++)
        x[n] = envelope ? e[n] + I * e[n - 8] : frame[n];
    return pd_of(x, lag, 16, 8);
}
