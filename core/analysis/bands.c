#include "analysis/bands.h"

#include "profile.h"

static struct pde_lags with_neighbours(struct pde_lags lags)
{
    return (struct pde_lags){lags.first - 1, lags.last + 1};
}

static int table_size(struct pde_lags lags, int bands)
{
    int runs = lags.last / PDE_SAMPLE_RUN - lags.first / PDE_SAMPLE_RUN + 1;
    return runs * PDE_SAMPLE_RUN * pde_whole_vectors(bands);
}

int pde_bands_extra_room(const struct pde_settings *settings)
{
    int size = table_size(with_neighbours(settings->lags), settings->bands);
    return size > PDE_USUAL_PD_VALUES ? size : 0;
}

void pde_bands_analyse(struct pde_bands *bands, const struct pde_kernels *kernels,
                       const struct pde_filterbank *bank, struct pde_filter_state *state,
                       const float *frame, struct pde_lags lags, float *extra_room)
{
    lags = with_neighbours(lags);
    bool fits = table_size(lags, bank->bands) <= PDE_USUAL_PD_VALUES;
    bands->log_pd = (struct pde_pd_table){fits ? bands->room : extra_room,
                                          pde_whole_vectors(bank->bands), lags};
    bands->count = bank->bands;

    /* One vector of bands at a time, so that its signals are still cached when correlated. */
    for (int band = 0; band < bank->bands; band += kernels->lanes) {
        PDE_ALIGNED float real[PDE_FRAME * PDE_MAX_LANES];
        PDE_ALIGNED float imaginary[PDE_FRAME * PDE_MAX_LANES];
        kernels->filter(bank, state, band, frame, real, imaginary, bands->energy + band);
        pde_profile_stage_done(PDE_STAGE_FILTERBANK);
        kernels->periodicity(real, imaginary, band, bank->low_bands - band, &bands->log_pd);
        pde_profile_stage_done(PDE_STAGE_PERIODICITY);
    }
}
