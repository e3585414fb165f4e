#include "classic/detail.h"

enum { LEARNING_MS = 480, FIRST_GUESS_MS = 20 /* what the first shape counts for */ };

/* From this gain of its band on, a cell cannot raise the noise, and lowers it only slowly. */
#define SPEECH_GAIN 0.45f
#define LOWERING_TRUST 0.18f
#define LARGEST_SURPRISE 10.0f
#define NOISE_MARGIN 1.3f
#define SPEECH_SMOOTHING_MS 110.0f
/* The Wiener gain's share and its floor. Around speech, they keep its weak parts and a steady rest
 * of noise. In a long pause the share falls, so that the minimum gain is reached. */
#define WIENER_SHARE 0.55f
#define WIENER_FLOOR 0.22f
#define LEAST_ALERTNESS 0.1f
#define ALERT_MS 1000.0f
#define ALERT_FROM_GAIN 0.1f
#define ALERT_SLOPE 8.0f

/* The shape of a noise with no lines. */
static void start(struct pde_detail *detail)
{
    for (int cell = 0; cell < PDE_CELLS; cell++) {
        float erb_bins = 0.108f * (float)pde_cell_edges[cell] + 24.7f / PDE_BIN_HZ; /* eq. 6 */
        float treble_bins = (float)pde_max_int(pde_cell_width(cell), 16);
        detail->shape[cell] =
            1 / (PDE_ENERGY_PER_BIN * (cell < PDE_LOW_CELLS ? erb_bins / 2 : treble_bins));
    }
    detail->alertness = 1;
    detail->age_ms = FIRST_GUESS_MS;
}

static void learn_shape(struct pde_detail *restrict detail, int hop_ms, int cells,
                        const float *floor, const float *power, const float *gain)
{
    detail->age_ms = pde_min_int(detail->age_ms + hop_ms, LEARNING_MS);
    float rate = (float)hop_ms / (float)detail->age_ms;
    for (int cell = 0; cell < cells; cell++) {
        float shape = detail->shape[cell];
        float seen = pde_min(power[cell] / (floor[cell] + PDE_TINY_ENERGY),
                             pde_min(LARGEST_SURPRISE * shape + 1, 1e6f));
        float trust =
            pde_max(1 - gain[cell] * (1 / SPEECH_GAIN), seen < shape ? LOWERING_TRUST : 0);
        detail->shape[cell] += rate * trust * (seen - shape);
    }
}

static void follow_alertness(struct pde_detail *detail, int hop_ms, const float *gain)
{
    float fresh = ALERT_SLOPE * (pde_sum(gain, PDE_LOW_CELLS) / PDE_LOW_CELLS - ALERT_FROM_GAIN);
    float faded = detail->alertness * (1 - (float)hop_ms / ALERT_MS);
    detail->alertness = pde_clamp(pde_max(fresh, faded), LEAST_ALERTNESS, 1);
}

void pde_detail_refine(struct pde_detail *restrict detail, const struct pde_framing *framing,
                       const float *floor, const float *power, float *restrict gain)
{
    int cells = framing->size > PDE_FRAME ? PDE_CELLS : PDE_LOW_CELLS;
    if (detail->age_ms == 0)
        start(detail);
    learn_shape(detail, framing->hop_ms, cells, floor, power, gain);
    follow_alertness(detail, framing->hop_ms, gain);

    float share = WIENER_SHARE * detail->alertness;
    float keep = 1 - (float)framing->hop_ms / SPEECH_SMOOTHING_MS;
    for (int cell = 0; cell < cells; cell++) {
        float noise = NOISE_MARGIN * detail->shape[cell] * floor[cell] + PDE_TINY_ENERGY;
        float speech = pde_smooth(detail->passed[cell], pde_max(power[cell] - noise, 0), keep);
        float wiener = floor[cell] > 0 ? speech / (speech + noise) : 0;
        gain[cell] = pde_smooth(pde_max(wiener, WIENER_FLOOR), gain[cell], share);
        detail->passed[cell] = gain[cell] * gain[cell] * power[cell];
    }
}
