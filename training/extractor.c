/* Hands the core's own features to training/features.py, so the two cannot drift apart. */
#include "neural/features.h"

#include <stdlib.h>
#include <string.h>

struct extractor {
    struct pde_input input;
    struct pde_filterbank bank;
    struct pde_transform transform;
    struct pde_feature_memory memory;
    int group_delay;
    int frames_to_skip; /* those centred before the first sample */
};

PDE_API size_t extractor_size(void);
PDE_API size_t extractor_feature_count(void);
PDE_API void extractor_init(struct extractor *extractor, int group_delay);
PDE_API void extractor_impulse_responses(int length, float *responses);
PDE_API int extractor_run(struct extractor *extractor, const float *samples, int count,
                          float *features, float *log_pd, float *frames);

size_t extractor_size(void)
{
    return sizeof(struct extractor);
}

size_t extractor_feature_count(void)
{
    return sizeof(struct pde_features) / sizeof(float);
}

/* `extractor` is aligned to 64 bytes. */
void extractor_init(struct extractor *extractor, int group_delay)
{
    struct pde_config config;
    struct pde_settings settings;
    pde_params_set_defaults(&config);
    pde_params_resolve(&config, &settings);
    settings.group_delay = group_delay;
    *extractor = (struct extractor){.group_delay = group_delay};
    pde_input_restart(&extractor->input, group_delay);
    extractor->frames_to_skip = (group_delay + PDE_HOP / 2 - 1) / PDE_HOP + 1;
    pde_filterbank_init(&extractor->bank, &settings);
    pde_transform_init(&extractor->transform, &settings);
}

static void analyse(struct extractor *extractor, const struct pde_kernels *kernels,
                    struct pde_analysis *analysis)
{
    pde_analysis_run(analysis, kernels, &extractor->bank, &extractor->input,
                     (struct pde_lags){PDE_NET_FIRST_LAG, PDE_NET_LAST_LAG});
}

/* responses[band][length] at the default group delay; `length` is a multiple of the hop. */
void extractor_impulse_responses(int length, float *responses)
{
    const struct pde_kernels *kernels = pde_kernels_select(NULL);
    struct extractor extractor;
    extractor_init(&extractor, PDE_MAX_GROUP_DELAY);
    extractor.input.samples[PDE_HISTORY - PDE_FRAME] = 1;
    for (ptrdiff_t start = 0; start < length; start += PDE_HOP) {
        struct pde_analysis analysis;
        analyse(&extractor, kernels, &analysis);
        for (ptrdiff_t band = 0; band < PDE_NET_BANDS; band++) {
            float weights[PDE_MAX_BANDS] = {0};
            float frame[PDE_FRAME];
            weights[band] = 1;
            kernels->sum_bands(analysis.subbands, PDE_NET_BANDS, weights, NULL, frame, NULL);
            memcpy(responses + band * length + start, frame, PDE_HOP * sizeof(float));
        }
        pde_input_advance(&extractor.input);
    }
}

/* For each frame that `samples` complete, appends its features, its log PD by lag and band, and
 * its input samples. Returns the number of frames. */
int extractor_run(struct extractor *extractor, const float *samples, int count, float *features,
                  float *log_pd, float *frames)
{
    const struct pde_kernels *kernels = pde_kernels_select(NULL);
    struct pde_input *input = &extractor->input;
    ptrdiff_t done = 0;
    while (count > 0) {
        int step = count < PDE_HOP - input->filled ? count : PDE_HOP - input->filled;
        pde_input_append(input, samples, step);
        samples += step;
        count -= step;
        if (input->filled < PDE_HOP)
            break;
        struct pde_analysis analysis;
        pde_input_condition(input);
        analyse(extractor, kernels, &analysis);
        if (extractor->frames_to_skip > 0) {
            extractor->frames_to_skip--;
        } else {
            struct pde_features found;
            struct pde_spectrum noisy;
            pde_features_extract(&extractor->memory, kernels, &extractor->transform, input,
                                 extractor->group_delay, &analysis, &found, &noisy);
            memcpy(features + done * (ptrdiff_t)extractor_feature_count(), &found, sizeof found);
            for (int lag = 0; lag < PDE_NET_LAGS; lag++)
                memcpy(log_pd + (done * PDE_NET_LAGS + lag) * PDE_NET_BANDS,
                       analysis.log_pd[PDE_NET_FIRST_LAG + lag], PDE_NET_BANDS * sizeof(float));
            memcpy(frames + done * PDE_FRAME,
                   input->samples + pde_input_frame_start(extractor->group_delay),
                   PDE_FRAME * sizeof(float));
            done++;
        }
        pde_input_advance(input);
    }
    return (int)done;
}
