/* Marks between stages. They vanish except in the benchmark's own build of the core. */
#ifndef PDE_PROFILE_H
#define PDE_PROFILE_H

enum pde_stage {
    PDE_STAGE_INPUT,
    PDE_STAGE_SPECTRUM,
    PDE_STAGE_FILTERBANK,
    PDE_STAGE_PERIODICITY,
    PDE_STAGE_FEATURES,
    PDE_STAGE_PITCH,
    PDE_STAGE_GAIN,
    PDE_STAGE_SYNTHESIS,
    PDE_STAGE_COUNT,
};

#ifdef PDE_PROFILE
void pde_profile_stage_done(enum pde_stage stage);
#else
static inline void pde_profile_stage_done(enum pde_stage stage)
{
    (void)stage;
}
#endif

#endif
