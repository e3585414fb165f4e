#include "enhancer.h"

#include "profile.h"

#include <string.h>

/* A frame with less real audio than this would teach the estimators that the noise has gone. */
#define LEAST_COVERAGE 0.7f

void pde_enhancer_init(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                       const struct pde_kernels *kernels)
{
    enhancer->kernels = kernels;
    pde_filterbank_init(&enhancer->bank, settings);
    pde_dtmf_init(&enhancer->dtmf);
    pde_synthesis_init(&enhancer->synthesis);
    pde_transform_init(&enhancer->transform, settings);
}

void pde_enhancer_restart(struct pde_enhancer *enhancer, const struct pde_settings *settings)
{
    pde_input_restart(&enhancer->input, settings->group_delay);
    pde_filterbank_clear(&enhancer->bank);
    pde_dtmf_restart(&enhancer->dtmf);
    pde_synthesis_restart(&enhancer->synthesis, settings->bypass);
}

void pde_enhancer_forget(struct pde_enhancer *enhancer)
{
    enhancer->input.dc = 0;
    enhancer->estimate = (struct pde_estimate){0};
    enhancer->estimator = NULL;
}

static const struct pde_estimator *const estimators[] = {
    [PDE_METHOD_CLASSIC] = &pde_classic_estimator,
    [PDE_METHOD_VOICED_ONLY] = &pde_classic_estimator,
    [PDE_METHOD_NEURAL] = &pde_neural_estimator,
};

/* Updates the estimate from a frame that is mostly real audio. */
static void estimate(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                     const struct pde_analysis *analysis)
{
    if (enhancer->estimator != estimators[settings->method]) {
        enhancer->estimator = estimators[settings->method];
        memset(&enhancer->memory, 0, sizeof enhancer->memory);
    }
    enhancer->estimator->run(&enhancer->memory, settings, enhancer->kernels, analysis,
                             &enhancer->estimate);
}

/* Keeps the gains of the last whole frame, and claims nothing about this one. */
static void hold(struct pde_estimate *estimate)
{
    for (int band = 0; band < PDE_MAX_BANDS; band++)
        estimate->comb[band] = 0;
    estimate->voiced = false;
    estimate->periodicity = 0;
    estimate->snr_db = -PDE_SNR_LIMIT_DB;
}

static void synthesise(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                       const struct pde_analysis *analysis, float *frame)
{
    const float *input = enhancer->input.samples;
    if (pde_dtmf_detect(&enhancer->dtmf, input + PDE_HISTORY - PDE_HOP) && settings->speech_guard) {
        memcpy(frame, input + pde_input_frame_start(settings->group_delay),
               PDE_FRAME * sizeof(float));
        pde_synthesis_window(&enhancer->synthesis, frame);
        return;
    }
    float min_gain = enhancer->estimate.has_bin_gains ? 0 : settings->min_gain;
    pde_synthesis_sum(enhancer->kernels, analysis, &enhancer->estimate, min_gain,
                      settings->comb_filter, frame);
    if (enhancer->estimate.has_bin_gains)
        pde_synthesis_refine(&enhancer->estimate, settings, enhancer->kernels, &enhancer->transform,
                             &enhancer->input, frame);
    else
        pde_synthesis_window(&enhancer->synthesis, frame);
}

void pde_enhancer_run(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                      float *output)
{
    struct pde_input *input = &enhancer->input;
    pde_input_condition(input);
    float coverage = pde_input_coverage(input, settings->group_delay);
    pde_profile_stage_done(PDE_STAGE_INPUT);

    PDE_ALIGNED float frame[PDE_FRAME] = {0};
    if (coverage < LEAST_COVERAGE)
        hold(&enhancer->estimate);
    if (coverage == 0 && pde_input_is_silent(input)) {
        pde_filterbank_clear(&enhancer->bank); /* a long gap costs next to nothing */
    } else {
        struct pde_analysis analysis;
        pde_analysis_run(&analysis, enhancer->kernels, &enhancer->bank, input,
                         estimators[settings->method]->lags(settings));
        analysis.input = input;
        analysis.transform = &enhancer->transform;
        if (coverage >= LEAST_COVERAGE)
            estimate(enhancer, settings, &analysis);
        synthesise(enhancer, settings, &analysis, frame);
    }
    pde_synthesis_overlap_add(&enhancer->synthesis, frame,
                              input->raw + pde_input_frame_start(settings->group_delay),
                              settings->bypass, output);
    pde_input_advance(input);
    pde_profile_stage_done(PDE_STAGE_SYNTHESIS);
}
