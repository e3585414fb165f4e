/* Hands the core's own analysis and features to features.py, so the two cannot drift apart. */
#include "neural/features.h"
#include "params.h"

#include <stdlib.h>
#include <string.h>

enum { BINS = 256 }; /* that training synthesises */

struct extractor {
    struct pde_analyser analyser;
    struct pde_settings settings;
};

/* The state of one frame that training needs. */
struct frame {
    struct pde_features features;
    float re[BINS];
    float im[BINS];
    float power[PDE_CELLS];
};

PDE_API struct extractor *extractor_new(int rate, bool low_latency);
PDE_API void extractor_sizes(const struct extractor *extractor, int *sizes);
PDE_API void extractor_run(struct extractor *extractor, const float *samples, int frame_count,
                           float *track, struct frame *frames);
PDE_API void extractor_by_cell(struct extractor *extractor, const float *track, int frame_count,
                               const struct frame *frames, const float *period,
                               const float *voicing, struct pde_cell_features *cells,
                               struct pde_low_spectrum *copies);

/* For a rate at which a hop is a whole number of samples. It is never freed. */
struct extractor *extractor_new(int rate, bool low_latency)
{
    struct pde_config config = pde_params_defaults(rate);
    config.value[PDE_PARAM_LOW_LATENCY] = low_latency;
    struct extractor plan = {0};
    struct pde_arena arena = {.size = sizeof plan};
    pde_params_resolve(&config, &plan.settings);
    pde_analyser_lay_out(&plan.analyser, &plan.settings, &arena);
    struct extractor *made = aligned_alloc(PDE_ALIGNMENT, arena.size);
    if (!made)
        return NULL;
    memset(made, 0, arena.size);
    *made = plan;
    pde_analyser_lay_out(&made->analyser, &made->settings,
                         &(struct pde_arena){(char *)made, sizeof plan});
    pde_analyser_init(&made->analyser, &made->settings, pde_kernels_select(NULL));
    return made;
}

/* The floats of a frame, of the input's history, and of the input that frame -1 needs. */
void extractor_sizes(const struct extractor *extractor, int *sizes)
{
    sizes[0] = sizeof(struct frame) / sizeof(float);
    sizes[1] = extractor->analyser.input.history;
    sizes[2] = (int)pde_framing_due(&extractor->settings.framing, -1);
}

static void describe(struct pde_feature_memory *memory, struct pde_analysis *analysis,
                     struct frame *frame)
{
    memset(frame, 0, sizeof *frame);
    pde_features_extract(memory, analysis, &frame->features);
    pde_analysis_power(analysis, frame->power);
    const struct pde_spectrum *spectrum = pde_analysis_spectrum(analysis);
    size_t size = (size_t)pde_min_int(spectrum->count, BINS) * sizeof(float);
    memcpy(frame->re, spectrum->re, size);
    memcpy(frame->im, spectrum->im, size);
}

/* A whole stream, from frame -1 on. `track` gets the first frame's history, and each further hop.
 */
void extractor_run(struct extractor *extractor, const float *samples, int frame_count, float *track,
                   struct frame *frames)
{
    struct pde_analyser *analyser = &extractor->analyser;
    struct pde_input *input = &analyser->input;
    struct pde_feature_memory memory = {0};
    pde_input_forget(input);
    pde_analyser_restart(analyser, &extractor->settings);
    while (analyser->frame + 1 < frame_count) {
        int count = input->hop - input->filled;
        pde_input_append(input, samples, count);
        samples += count;
        struct pde_analysis analysis;
        pde_analysis_begin(&analysis, analyser, &extractor->settings);
        if (analyser->frame >= -1) {
            describe(&memory, &analysis, frames++);
            count = analyser->frame == -1 ? input->history : input->hop;
            memcpy(track, pde_input_newest(input, count), (size_t)count * sizeof(float));
            track += count;
        }
        pde_analyser_advance(analyser, &extractor->settings);
    }
}

/* For frames of the above, whose first one's history starts at `track`. */
void extractor_by_cell(struct extractor *extractor, const float *track, int frame_count,
                       const struct frame *frames, const float *period, const float *voicing,
                       struct pde_cell_features *cells, struct pde_low_spectrum *copies)
{
    struct pde_analyser *analyser = &extractor->analyser;
    ptrdiff_t hop = extractor->settings.framing.longest_hop;
    for (ptrdiff_t i = 0; i < frame_count; i++) {
        memcpy(analyser->input.samples, track + i * hop,
               (size_t)analyser->input.history * sizeof(float));
        memcpy(analyser->spectrum.re, frames[i].re, (PDE_LOW_BINS + 1) * sizeof(float));
        memcpy(analyser->spectrum.im, frames[i].im, (PDE_LOW_BINS + 1) * sizeof(float));
        struct pde_analysis analysis = {.has_spectrum = true,
                                        .analyser = analyser,
                                        .settings = &extractor->settings,
                                        .kernels = analyser->kernels};
        pde_features_by_cell(&frames[i].features, &analysis, period[i], voicing[i],
                             cells + i * PDE_CELLS);
        memcpy(copies + i * PDE_COPIES, analysis.copies, sizeof analysis.copies);
    }
}
