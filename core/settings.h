/* The parameters, in the units that the stages use. */
#ifndef PDE_SETTINGS_H
#define PDE_SETTINGS_H

#include "framing.h"
#include "pdenhance.h"

struct pde_settings {
    struct pde_framing framing;
    pde_method method;
    bool comb_filter;
    bool gain_smoothing;
    bool speech_guard;
    bool bypass;
    bool as_published; /* the paper's estimator without the guard */
    bool sums_bands;   /* and at the paper's rate and latency, so with its synthesis too */
    float min_gain;    /* linear */
    /* The smoothings are per hop, whatever its length. */
    float speech_smoothing;
    float voiced_speech_smoothing;
    float noise_smoothing;
    float voiced_noise_smoothing;
    float fast_noise_smoothing;
    float floor_smoothing;
    float floor_onset_ratio;
    float voicing_start_threshold;
    float voicing_hold_threshold;
    float min_f0; /* Hz */
    float max_f0;
    struct pde_lags lags; /* the whole lags nearest to the F0 range */
    int group_delay;      /* of the filterbank, in samples at PDE_RATE */
    int bands;
    double first_band_hz;
    double erb_step;
};

#endif
