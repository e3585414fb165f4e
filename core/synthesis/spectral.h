/* The synthesis for any rate: gains and comb filter on the frame's spectrum. */
#ifndef PDE_SPECTRAL_H
#define PDE_SPECTRAL_H

#include "analysis/analysis.h"
#include "estimate.h"
#include "synthesis/overlap.h"
#include "synthesis/tones.h"

/* Writes a hop, and overwrites the analysis's spectrum. The bins of passing tones stay as they are.
 */
void pde_synthesise_spectral(struct pde_overlap *overlap, const struct pde_settings *settings,
                             struct pde_analysis *analysis, const struct pde_estimate *estimate,
                             const struct pde_tones *tones, float *output);

#endif
