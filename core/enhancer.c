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
    enhancer->classic = (struct pde_classic){0};
    enhancer->neural = (struct pde_neural){0};
    enhancer->was_neural = false;
}

static struct pde_lags lags_to_analyse(const struct pde_settings *settings)
{
    struct pde_lags trained = {PDE_NET_FIRST_LAG, PDE_NET_LAST_LAG};
    return settings->method == PDE_METHOD_NEURAL ? trained : settings->lags;
}

/* Updates the estimate from a frame that is mostly real audio. */
static void estimate(struct pde_enhancer *enhancer, const struct pde_settings *settings,
                     const struct pde_analysis *analysis)
{
    bool neural = settings->method == PDE_METHOD_NEURAL;
    if (neural != enhancer->was_neural) {
        /* What the other method learned when it last ran may be hours old. */
        enhancer->classic = (struct pde_classic){0};
        enhancer->neural = (struct pde_neural){0};
        enhancer->was_neural = neural;
    }
    struct pde_estimate *estimate = &enhancer->estimate;
    if (neural)
        pde_neural_estimate(&enhancer->neural, settings, enhancer->kernels, &enhancer->transform,
                            &enhancer->input, analysis, estimate);
    else
        pde_classic_estimate(&enhancer->classic, settings, enhancer->kernels, analysis, estimate);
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
    float min_gain = enhancer->was_neural ? 0 : settings->min_gain;
    pde_synthesis_sum(enhancer->kernels, analysis, &enhancer->estimate, min_gain,
                      settings->comb_filter, frame);
    if (enhancer->was_neural)
        pde_neural_refine(&enhancer->neural, settings, enhancer->kernels, &enhancer->transform,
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
                         lags_to_analyse(settings));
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
