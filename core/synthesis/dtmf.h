/* Spots in-band DTMF digits, which the speech guard lets through untouched. A suppressor could
 * take a digit for noise, or weaken one of its two tones until no receiver accepts the pair. */
#ifndef PDE_DTMF_H
#define PDE_DTMF_H

#include "common.h"

enum { PDE_DTMF_TONES = 8 }; /* four rows, then four columns */

struct pde_dtmf {
    float cosine[PDE_DTMF_TONES]; /* of the angle that a sample turns each tone by */
    float sine[PDE_DTMF_TONES];
    int stride;         /* samples summed into one, which brings the rate under 16 kHz */
    int previous_digit; /* in the hop before; 0 for none */
    int frames_to_pass;
};

void pde_dtmf_init(struct pde_dtmf *dtmf, int rate);
void pde_dtmf_restart(struct pde_dtmf *dtmf);

/* Takes the newest hop, and says whether the current frame holds part of a digit. */
bool pde_dtmf_detect(struct pde_dtmf *dtmf, const float *hop, int count);

#endif
