/* The signal path of one frame: analysis, an estimator, a synthesis. */
#ifndef PDE_ENHANCER_H
#define PDE_ENHANCER_H

#include "classic/classic.h"
#include "neural/neural.h"
#include "synthesis/dtmf.h"
#include "synthesis/overlap.h"
#include "synthesis/tones.h"

struct pde_enhancer {
    struct pde_analyser analyser;
    struct pde_estimate estimate;
    union {
        struct pde_classic classic;
        struct pde_neural neural;
    } memory;
    pde_estimator *estimator; /* whose memory that is */
    struct pde_dtmf dtmf;
    struct pde_tones tones;
    struct pde_overlap overlap;
};

void pde_enhancer_lay_out(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                          struct pde_arena *arena);

void pde_enhancer_init(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                       const struct pde_kernels *kernels);

/* Drops the audio inside, but keeps what was learned. */
void pde_enhancer_restart(struct pde_enhancer *enhancer, const struct pde_settings *settings);

/* Drops what was learned, but keeps the audio. */
void pde_enhancer_forget(struct pde_enhancer *enhancer);

/* Once the input's hop is full: updates `estimate`, and writes as many samples as the hop has. */
void pde_enhancer_run(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                      float *output);

#endif
