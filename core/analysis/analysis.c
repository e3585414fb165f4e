#include "analysis/analysis.h"

#include "profile.h"

void pde_analysis_run(struct pde_analysis *analysis, const struct pde_kernels *kernels,
                      struct pde_filterbank *bank, const struct pde_input *input,
                      struct pde_lags lags)
{
    analysis->lags = (struct pde_lags){lags.first - 1, lags.last + 1};
    analysis->bands = bank->bands;
    if (pde_input_is_silent(input))
        pde_filterbank_clear(bank);

    /* One vector of bands at a time, so that its signals are still cached when correlated. */
    for (int band = 0; band < bank->bands; band += kernels->lanes) {
        PDE_ALIGNED float quadrature[PDE_FRAME * PDE_MAX_LANES];
        float *subbands = analysis->subbands + (ptrdiff_t)band * PDE_FRAME;
        kernels->filter(bank, band, input->samples + PDE_HISTORY - PDE_FRAME, subbands, quadrature,
                        analysis->energy + band);
        pde_profile_stage_done(PDE_STAGE_FILTERBANK);
        kernels->periodicity(subbands, quadrature, bank->low_bands - band, analysis->lags,
                             &analysis->log_pd[0][band]);
        pde_profile_stage_done(PDE_STAGE_PERIODICITY);
    }
}
