/* The core's front end on its own, for tests that look inside. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "analysis/analysis.h"
#include "enhance.h"

struct rig {
    struct pde_bands bands;
    struct pde_filterbank bank;
    struct pde_filter_state state;
    struct pde_filter_state state_at_frame;
    float samples[PDE_HISTORY];
    float pd_room[PDE_LAG_ROWS * PDE_MAX_BANDS];
    struct pde_settings settings;
    const struct pde_kernels *kernels;
};

struct pde_settings rig_settings(const setting *settings, size_t count);

/* One rig, made anew by each call. */
struct rig *rig_new(const struct pde_kernels *kernels, const setting *settings, size_t count);

/* Analyses the filterbank's output from sample `start` on, with no DC filter in front.
 * Calls must step through the input by hops, from 0. */
void rig_analyse(struct rig *rig, audio input, long start);

/* The current frame's sum over bands. */
audio rig_sum(const struct rig *rig, const float weights[PDE_MAX_BANDS]);

#endif
