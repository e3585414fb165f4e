#include "rig.h"

#include "params.h"

#include <stdlib.h>

struct pde_settings rig_settings(const setting *settings, size_t count)
{
    struct pde_config config = pde_params_defaults(PDE_RATE);
    struct pde_settings resolved;
    for (size_t i = 0; i < count; i++)
        if (settings[i].param == SAMPLE_RATE)
            config.rate = (int)settings[i].value;
        else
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
    rig.state = (struct pde_filter_state){0};
    pde_filterbank_init(&rig.bank, &rig.settings);
    return &rig;
}

void rig_analyse(struct rig *rig, audio input, long start)
{
    for (long i = 0; i < PDE_HISTORY; i++) {
        long n = start - PDE_MAX_GROUP_DELAY + i;
        rig->samples[i] = n >= 0 && n < (long)input.length ? input.at[n] : 0;
    }
    rig->state_at_frame = rig->state;
    pde_bands_analyse(&rig->bands, rig->kernels, &rig->bank, &rig->state,
                      rig->samples + PDE_MAX_GROUP_DELAY, rig->settings.lags, rig->pd_room);
}

audio rig_sum(const struct rig *rig, const float weights[PDE_MAX_BANDS])
{
    audio sums[2] = {audio_silence(PDE_FRAME), audio_silence(PDE_FRAME)};
    rig->kernels->sum_bands(&rig->bank, &rig->state_at_frame, rig->samples + PDE_MAX_GROUP_DELAY,
                            (const float *[]){weights, weights},
                            (float *[]){sums[0].at, sums[1].at});
    if (!audio_identical(sums[0], sums[1]))
        abort();
    return sums[0];
}
