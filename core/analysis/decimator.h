/* The copy at PDE_RATE that the paper's analysis runs on. Nobody hears it, so the filter is short.
 */
#ifndef PDE_DECIMATOR_H
#define PDE_DECIMATOR_H

#include "analysis/input.h"
#include "kernels/kernels.h"

struct pde_decimator {
    float *taps;    /* [phases][length]; none at PDE_RATE */
    float *samples; /* the latest PDE_HISTORY */
    int phases;
    int length;
};

/* In samples at PDE_RATE. */
static inline int pde_decimator_delay(int rate)
{
    return rate == PDE_RATE ? 0 : PDE_RATE / 1000;
}

void pde_decimator_lay_out(struct pde_decimator *decimator, int rate, struct pde_arena *arena);
void pde_decimator_init(struct pde_decimator *decimator, int rate);
void pde_decimator_clear(struct pde_decimator *decimator);

/* Takes in the hop that `frame` adds to `input`. */
void pde_decimator_run(struct pde_decimator *decimator, const struct pde_kernels *kernels,
                       const struct pde_framing *framing, int64_t frame,
                       const struct pde_input *input);

/* The latest PDE_FRAME samples, which have PDE_MAX_GROUP_DELAY before them. */
static inline const float *pde_decimator_frame(const struct pde_decimator *decimator,
                                               const struct pde_input *input)
{
    return decimator->length ? decimator->samples + PDE_HISTORY - PDE_FRAME
                             : pde_input_newest(input, PDE_FRAME);
}

#endif
