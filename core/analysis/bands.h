/* The paper's units of one frame: each band's energy and periodicity degrees. */
#ifndef PDE_BANDS_H
#define PDE_BANDS_H

#include "analysis/filterbank.h"
#include "kernels/kernels.h"

enum { PDE_USUAL_PD_VALUES = 100 * 48 }; /* with the default bands and F0 range */

/* Large and short-lived: it goes on the stack, where all streams of a thread share its cache. */
struct pde_bands {
    PDE_ALIGNED float room[PDE_USUAL_PD_VALUES]; /* for `log_pd`, if it fits */
    float energy[PDE_MAX_BANDS];                 /* E_x */
    struct pde_pd_table log_pd;                  /* at the F0 range's lags, and one either side */
    int count;
};

/* The floats of room that `log_pd` needs outside the structure; 0 if it fits inside. */
int pde_bands_extra_room(const struct pde_settings *settings);

/* Analyses the PDE_FRAME samples at `frame`, and moves `state` on by a hop. */
void pde_bands_analyse(struct pde_bands *bands, const struct pde_kernels *kernels,
                       const struct pde_filterbank *bank, struct pde_filter_state *state,
                       const float *frame, struct pde_lags lags, float *extra_room);

#endif
