#include "synthesis/spectral.h"

/* What eq. 31 adds to the low bins. */
static void add_comb(const struct pde_settings *settings, struct pde_analysis *analysis,
                     const struct pde_estimate *estimate, struct pde_low_spectrum *restrict change)
{
    const struct pde_spectrum *direct = pde_analysis_spectrum(analysis);
    /* The comb fades with the strength, so that 0 dB changes nothing. */
    float depth = settings->as_published ? 1 : 1 - settings->min_gain * settings->min_gain;
    for (int copy = 0; copy < PDE_COPIES; copy++) {
        if (pde_sum(estimate->comb[copy], PDE_LOW_CELLS) == 0)
            continue;
        const struct pde_low_spectrum *delayed =
            pde_analysis_copy(analysis, copy, estimate->comb_period);
        PDE_ALIGNED float weight[PDE_LOW_BINS];
        pde_cells_spread_low(estimate->comb[copy], weight);
        for (int bin = 0; bin < PDE_LOW_BINS; bin++) {
            change->re[bin] += depth * weight[bin] * (delayed->re[bin] - direct->re[bin]);
            change->im[bin] += depth * weight[bin] * (delayed->im[bin] - direct->im[bin]);
        }
    }
}

/* With a bin to spare on either side, for the window's skirts. */
static void pass_tone(const struct pde_tone *tone, float *low_gain, float *cell_gain,
                      struct pde_low_spectrum *change)
{
    for (int bin = tone->first - 1; bin <= tone->end && bin < PDE_LOW_BINS; bin++) {
        low_gain[bin] = 1;
        change->re[bin] = change->im[bin] = 0;
    }
    for (int cell = PDE_LOW_CELLS; pde_cell_edges[cell] <= tone->end; cell++)
        if (pde_cell_edges[cell + 1] >= tone->first)
            cell_gain[cell] = 1;
}

static void apply_low(float *restrict bins, const float *gain, const float *change, float min_gain)
{
    for (int bin = 0; bin < PDE_LOW_BINS; bin++)
        bins[bin] = pde_max(gain[bin], min_gain) * bins[bin] + gain[bin] * change[bin]; /* eq. 30 */
}

static void apply_high(float *bins, int count, const float *gain, float min_gain)
{
    for (int cell = PDE_LOW_CELLS; cell < PDE_CELLS && pde_cell_edges[cell] < count; cell++) {
        int end = cell < PDE_CELLS - 1 ? pde_min_int(pde_cell_edges[cell + 1], count) : count;
        float factor = pde_max(gain[cell], min_gain);
        for (int bin = pde_cell_edges[cell]; bin < end; bin++)
            bins[bin] *= factor;
    }
}

void pde_synthesise_spectral(struct pde_overlap *overlap, const struct pde_settings *settings,
                             struct pde_analysis *analysis, const struct pde_estimate *estimate,
                             const struct pde_tones *tones, float *output)
{
    const struct pde_spectrum *spectrum = pde_analysis_spectrum(analysis);
    struct pde_low_spectrum change = {0};
    if (settings->comb_filter)
        add_comb(settings, analysis, estimate, &change);
    PDE_ALIGNED float gain[PDE_LOW_BINS];
    float cell_gain[PDE_CELLS];
    pde_cells_spread_low(estimate->gain, gain);
    memcpy(cell_gain, estimate->gain, sizeof cell_gain);
    for (int i = 0; i < tones->passing; i++)
        pass_tone(&tones->tone[i], gain, cell_gain, &change);
    apply_low(spectrum->re, gain, change.re, settings->min_gain);
    apply_low(spectrum->im, gain, change.im, settings->min_gain);
    apply_high(spectrum->re, spectrum->count, cell_gain, settings->min_gain);
    apply_high(spectrum->im, spectrum->count, cell_gain, settings->min_gain);

    const struct pde_analyser *analyser = analysis->analyser;
    int size = settings->framing.size;
    PDE_ALIGNED float frame[2 * PDE_MOST_BINS];
    analysis->kernels->inverse_dft(&analyser->transform.dft, spectrum->re, spectrum->im, frame);
    pde_overlap_add(overlap, frame + size, analyser->transform.window + size, analyser->input.hop,
                    output);
}
