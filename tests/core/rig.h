/* The core's front end on its own, for tests that look inside. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "analysis/analysis.h"
#include "enhance.h"

struct rig {
    struct pde_analysis analysis;
    struct pde_filterbank bank;
    struct pde_input input;
    struct pde_settings settings;
    const struct pde_kernels *kernels;
};

struct pde_settings rig_settings(const setting *settings, size_t count);

/* One rig, made anew by each call. */
struct rig *rig_new(const struct pde_kernels *kernels, const setting *settings, size_t count);

/* Analyses the filterbank's output from sample `start` on, with no DC filter in front.
 * Calls must step through the input by hops, from 0. */
void rig_analyse(struct rig *rig, audio input, long start);

/* Sample `n` of a band's current frame. */
float rig_subband(const struct rig *rig, int band, int n);

#endif
