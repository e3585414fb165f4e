#include "enhancer.h"

#include "profile.h"
#include "synthesis/band_sum.h"
#include "synthesis/spectral.h"

#include <string.h>

static pde_estimator *const estimators[] = {
    [PDE_METHOD_CLASSIC] = pde_classic_estimate,
    [PDE_METHOD_VOICED_ONLY] = pde_classic_estimate,
    [PDE_METHOD_NEURAL] = pde_neural_estimate,
};

void pde_enhancer_lay_out(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                          struct pde_arena *arena)
{
    pde_analyser_lay_out(&enhancer->analyser, settings, arena);
    pde_tones_lay_out(&enhancer->tones, &settings->framing, arena);
    pde_overlap_lay_out(&enhancer->overlap, &settings->framing, arena);
}

void pde_enhancer_init(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                       const struct pde_kernels *kernels)
{
    pde_analyser_init(&enhancer->analyser, settings, kernels);
    pde_dtmf_init(&enhancer->dtmf, settings->framing.rate);
    pde_overlap_init(&enhancer->overlap, &settings->framing);
}

void pde_enhancer_restart(struct pde_enhancer *enhancer, const struct pde_settings *settings)
{
    pde_analyser_restart(&enhancer->analyser, settings);
    pde_dtmf_restart(&enhancer->dtmf);
    pde_overlap_restart(&enhancer->overlap, settings->bypass);
}

void pde_enhancer_forget(struct pde_enhancer *enhancer)
{
    pde_input_forget(&enhancer->analyser.input);
    pde_tones_forget(&enhancer->tones);
    enhancer->estimate = (struct pde_estimate){0};
    enhancer->estimator = NULL;
}

static void estimate(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                     struct pde_analysis *analysis)
{
    if (enhancer->estimator != estimators[settings->method]) {
        enhancer->estimator = estimators[settings->method];
        memset(&enhancer->memory, 0, sizeof enhancer->memory);
    }
    enhancer->estimator(&enhancer->memory, settings, analysis, &enhancer->estimate);
}

static void synthesise(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                       struct pde_analysis *analysis, float *output)
{
    const struct pde_input *input = &enhancer->analyser.input;
    pde_tones_follow(&enhancer->tones,
                     settings->speech_guard ? pde_analysis_spectrum(analysis) : NULL);
    if (settings->speech_guard &&
        pde_dtmf_detect(&enhancer->dtmf, pde_input_newest(input, input->hop), input->hop))
        pde_overlap_add(&enhancer->overlap, pde_input_frame_end(input), NULL, input->hop, output);
    else if (settings->sums_bands)
        pde_synthesise_band_sum(&enhancer->overlap, settings, analysis, &enhancer->estimate,
                                output);
    else
        pde_synthesise_spectral(&enhancer->overlap, settings, analysis, &enhancer->estimate,
                                &enhancer->tones, output);
}

void pde_enhancer_run(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                      float *output)
{
    const struct pde_input *input = &enhancer->analyser.input;
    struct pde_analysis analysis;
    bool has_audio = pde_analysis_begin(&analysis, &enhancer->analyser, settings);
    pde_profile_stage_done(PDE_STAGE_INPUT);
    if (has_audio) {
        estimate(enhancer, settings, &analysis);
        synthesise(enhancer, settings, &analysis, output);
    } else { /* a long gap costs next to nothing */
        pde_estimate_hold(&enhancer->estimate);
        pde_tones_follow(&enhancer->tones, NULL);
        pde_overlap_add(&enhancer->overlap, pde_input_frame_end(input), NULL, input->hop, output);
    }
    pde_overlap_bypass(&enhancer->overlap, settings->bypass, pde_input_raw_frame_end(input),
                       input->hop, output);
    pde_analyser_advance(&enhancer->analyser, settings);
    pde_profile_stage_done(PDE_STAGE_SYNTHESIS);
}
