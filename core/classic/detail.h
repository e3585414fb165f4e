/* A second opinion on the gains, cell by cell. The bands know where speech is, but are too wide to
 * see its harmonics or a noise's lines, and their steep gain drops its weak parts. */
#ifndef PDE_DETAIL_H
#define PDE_DETAIL_H

#include "classic/treble.h"

/* All zeros is the state of a new stream. */
struct pde_detail {
    /* The noise's power over the floor's energy. As a ratio, it follows the floor's every jump. */
    float shape[PDE_CELLS];
    float passed[PDE_CELLS]; /* the power that the previous frame's gains let through */
    float alertness;         /* 1 around speech, and less in a long pause */
    int age_ms;              /* counts the first moments only */
};

/* Blends the bands' `gain` with a Wiener gain. All arrays run over cells; `floor` is eq. 13. */
void pde_detail_refine(struct pde_detail *detail, const struct pde_framing *framing,
                       const float *floor, const float *power, float *gain);

#endif
