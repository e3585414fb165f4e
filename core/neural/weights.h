/* The trained layers. embed_weights.py makes their definitions from the files in weights/. */
#ifndef PDE_WEIGHTS_H
#define PDE_WEIGHTS_H

#include "kernels/kernels.h"

/* A dense layer, a GRU with a path around it, and a dense layer. */
struct pde_recurrent {
    struct pde_dense first;
    struct {
        struct pde_dense from_input;
        struct pde_dense from_state;
    } gru;
    struct pde_dense last;
};

struct pde_pitch_weights {
    struct pde_dense correlate;
    struct pde_recurrent context;
    struct pde_shared compare;
    struct pde_shared score;
};

struct pde_gain_weights {
    const float *places; /* a bias for each group, added to the encoder's */
    struct pde_shared encode;
    struct pde_shared summarise;
    struct pde_recurrent trunk;
    struct pde_shared advise;
    struct pde_shared mix;
    struct {
        struct pde_shared from_input;
        struct pde_shared from_state;
    } gru;
    struct pde_shared decode;
    struct pde_shared last;
};

struct pde_weights {
    struct pde_pitch_weights pitch;
    struct pde_gain_weights gain;
};

extern const struct pde_weights pde_weights_telephone, pde_weights_wide, pde_weights_low_latency;

#endif
