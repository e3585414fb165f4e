/* The configuration, and its values in the units that the stages use. */
#ifndef PDE_PARAMS_H
#define PDE_PARAMS_H

#include "common.h"
#include "pdenhance.h"

enum { PDE_PARAM_COUNT = PDE_PARAM_BANDS + 1 };

struct pde_config {
    double value[PDE_PARAM_COUNT];
};

struct pde_settings {
    pde_method method;
    bool comb_filter;
    bool gain_smoothing;
    bool speech_guard;
    bool bypass;
    float min_gain; /* linear */
    float speech_smoothing;
    float voiced_speech_smoothing;
    float noise_smoothing;
    float voiced_noise_smoothing;
    float fast_noise_smoothing;
    float floor_smoothing;
    float floor_onset_ratio;
    float voicing_start_threshold;
    float voicing_hold_threshold;
    struct pde_lags lags; /* the whole lags nearest to the F0 range */
    int group_delay;      /* samples */
    int bands;
    double first_band_hz;
    double erb_step;
};

void pde_params_set_defaults(struct pde_config *config);

/* Fills `settings`, or says why the values do not go together and leaves it alone. */
pde_status pde_params_resolve(const struct pde_config *config, struct pde_settings *settings);

#endif
