#include "analysis/analysis.h"

#include "profile.h"

#include <string.h>

void pde_analyser_lay_out(struct pde_analyser *analyser, const struct pde_settings *settings,
                          struct pde_arena *arena)
{
    const struct pde_framing *framing = &settings->framing;
    pde_input_lay_out(&analyser->input, framing, arena);
    pde_decimator_lay_out(&analyser->decimator, framing->rate, arena);
    pde_transform_lay_out(&analyser->transform, framing, arena);
    analyser->spectrum.count = framing->size / 2;
    analyser->spectrum.re = pde_arena_floats(arena, analyser->spectrum.count + 1);
    analyser->spectrum.im = pde_arena_floats(arena, analyser->spectrum.count + 1);
    analyser->pd_room = pde_arena_floats(arena, pde_bands_extra_room(settings));
}

void pde_analyser_init(struct pde_analyser *analyser, const struct pde_settings *settings,
                       const struct pde_kernels *kernels)
{
    analyser->kernels = kernels;
    pde_filterbank_init(&analyser->bank, settings);
    pde_decimator_init(&analyser->decimator, settings->framing.rate);
    pde_transform_init(&analyser->transform, &settings->framing);
}

void pde_analyser_restart(struct pde_analyser *analyser, const struct pde_settings *settings)
{
    const struct pde_framing *framing = &settings->framing;
    analyser->frame = pde_framing_first(framing);
    analyser->bands_frame = INT64_MIN;
    pde_input_restart(&analyser->input, pde_framing_hop(framing, analyser->frame),
                      (int)pde_framing_due(framing, analyser->frame));
}

void pde_analyser_advance(struct pde_analyser *analyser, const struct pde_settings *settings)
{
    pde_input_advance(&analyser->input, pde_framing_hop(&settings->framing, ++analyser->frame));
}

bool pde_analysis_begin(struct pde_analysis *analysis, struct pde_analyser *analyser,
                        const struct pde_settings *settings)
{
    struct pde_input *input = &analyser->input;
    pde_input_condition(input, settings->sums_bands ? 1 : 2);
    analysis->copy_periods[0] = analysis->copy_periods[1] = 0;
    analysis->has_spectrum = false;
    analysis->coverage =
        settings->as_published ? pde_input_coverage(input) : pde_input_audible_coverage(input);
    analysis->analyser = analyser;
    analysis->settings = settings;
    analysis->kernels = analyser->kernels;
    return analysis->coverage > 0 || !pde_input_is_silent(input);
}

void pde_analysis_bands(struct pde_analysis *analysis, struct pde_bands *bands)
{
    struct pde_analyser *analyser = analysis->analyser;
    const struct pde_settings *settings = analysis->settings;
    if (analyser->bands_frame != analyser->frame || pde_input_is_silent(&analyser->input)) {
        analyser->filter_state = (struct pde_filter_state){0};
        pde_decimator_clear(&analyser->decimator);
    }
    analyser->bands_frame = analyser->frame + 1;
    if (settings->sums_bands)
        analysis->state_at_frame = analyser->filter_state;
    pde_decimator_run(&analyser->decimator, analysis->kernels, &settings->framing, analyser->frame,
                      &analyser->input);
    pde_bands_analyse(bands, analysis->kernels, &analyser->bank, &analyser->filter_state,
                      pde_decimator_frame(&analyser->decimator, &analyser->input), settings->lags,
                      analyser->pd_room);
}

const struct pde_spectrum *pde_analysis_spectrum(struct pde_analysis *analysis)
{
    const struct pde_analyser *analyser = analysis->analyser;
    const struct pde_spectrum *spectrum = &analyser->spectrum;
    if (!analysis->has_spectrum)
        analysis->kernels->dft(&analyser->transform.dft, pde_input_frame(&analyser->input),
                               analyser->transform.window, spectrum->count, spectrum->re,
                               spectrum->im);
    analysis->has_spectrum = true;
    return spectrum;
}

void pde_analysis_power(struct pde_analysis *analysis, float *cells)
{
    const struct pde_spectrum *spectrum = pde_analysis_spectrum(analysis);
    pde_cells_power(spectrum->re, spectrum->im, spectrum->count, cells);
    pde_profile_stage_done(PDE_STAGE_SPECTRUM);
}

void pde_analysis_newest(const struct pde_analysis *analysis, float *cells,
                         struct pde_low_spectrum *low)
{
    const struct pde_analyser *analyser = analysis->analyser;
    PDE_ALIGNED float re[PDE_CELL_BINS];
    PDE_ALIGNED float im[PDE_CELL_BINS];
    int count = pde_min_int(analyser->spectrum.count, PDE_CELL_BINS);
    analysis->kernels->dft(&analyser->transform.dft,
                           pde_input_newest(&analyser->input, analysis->settings->framing.size),
                           analyser->transform.newest_window, count, re, im);
    pde_cells_power(re, im, count, cells);
    memcpy(low->re, re, sizeof low->re);
    memcpy(low->im, im, sizeof low->im);
    pde_profile_stage_done(PDE_STAGE_SPECTRUM);
}

const struct pde_low_spectrum *pde_analysis_copy(struct pde_analysis *analysis, int copy,
                                                 float period)
{
    const struct pde_framing *framing = &analysis->settings->framing;
    const struct pde_analyser *analyser = analysis->analyser;
    if (analysis->copy_periods[copy] != period) {
        int periods = copy == 0 ? 1 : framing->low_latency ? 2 : -1;
        pde_transform_delayed(
            &analyser->transform, analysis->kernels, pde_input_frame(&analyser->input),
            period * (float)(periods * framing->rate) / PDE_RATE, &analysis->copies[copy]);
        analysis->copy_periods[copy] = period;
    }
    return &analysis->copies[copy];
}
