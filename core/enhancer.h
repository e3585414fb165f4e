/* The signal path of one frame: analysis, one of the methods, synthesis. */
#ifndef PDE_ENHANCER_H
#define PDE_ENHANCER_H

#include "classic/classic.h"
#include "neural/neural.h"
#include "synthesis/dtmf.h"
#include "synthesis/synthesis.h"

struct pde_enhancer {
    struct pde_input input;
    struct pde_filterbank bank;
    struct pde_estimate estimate;
    struct pde_synthesis synthesis;
    union pde_memory {
        struct pde_classic classic;
        struct pde_neural neural;
    } memory;
    struct pde_transform transform;
    const struct pde_kernels *kernels;
    struct pde_dtmf dtmf;
    const struct pde_estimator *estimator; /* whose `memory` and `estimate` these are */
};

void pde_enhancer_init(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                       const struct pde_kernels *kernels);

/* Drops the audio inside, but keeps what was learned. */
void pde_enhancer_restart(struct pde_enhancer *enhancer, const struct pde_settings *settings);

/* Drops what was learned, but keeps the audio. */
void pde_enhancer_forget(struct pde_enhancer *enhancer);

/* Once the input's hop is full: updates `estimate`, and writes PDE_HOP samples. */
void pde_enhancer_run(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                      float *output);

#endif
