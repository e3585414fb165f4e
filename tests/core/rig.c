#include "rig.h"

#include <stdlib.h>

struct pde_settings rig_settings(const setting *settings, size_t count)
{
    struct pde_config config;
    struct pde_settings resolved;
    pde_params_set_defaults(&config);
    for (size_t i = 0; i < count; i++)
        config.value[settings[i].param] = settings[i].value;
    if (pde_params_resolve(&config, &resolved) != PDE_OK)
        abort();
    return resolved;
}

struct rig *rig_new(const struct pde_kernels *kernels, const setting *settings, size_t count)
{
    static struct rig rig;
    rig.settings = rig_settings(settings, count);
    rig.kernels = kernels;
    pde_filterbank_init(&rig.bank, &rig.settings);
    return &rig;
}

void rig_analyse(struct rig *rig, audio input, long start)
{
    for (long i = 0; i < PDE_HISTORY; i++) {
        long n = start - PDE_MAX_GROUP_DELAY + i;
        rig->input.samples[i] = n >= 0 && n < (long)input.length ? input.at[n] : 0;
    }
    pde_analysis_run(&rig->analysis, rig->kernels, &rig->bank, &rig->input, rig->settings.lags);
}

float rig_subband(const struct rig *rig, int band, int n)
{
    int lanes = rig->kernels->lanes;
    return rig->analysis
        .subbands[(band / lanes * PDE_FRAME + pde_sample_row(n)) * lanes + band % lanes];
}
