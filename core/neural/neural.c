#include "neural/neural.h"

#include "profile.h"

#include <string.h>

#define VOICING_ODDS 1.2f /* gives the least pitch error on held-out speakers */
/* Above 1, as a voice may be too faint to count as speech. */
#define MOST_VOICING_OVER_SPEECH 16.0f
#define OPENING_MS 200.0f
#define WILD_DEPTH 28.0f /* in steps of 3 dB */
/* The network grows unsure of a long, straight note, well before it cuts it. */
#define HELD_NOTE_ODDS 18.0f

enum { HELD_NOTE_MS = 1000 };

static const struct pde_weights *weights_for(const struct pde_framing *framing)
{
    if (framing->low_latency)
        return &pde_weights_low_latency;
    return framing->rate == PDE_RATE ? &pde_weights_telephone : &pde_weights_wide;
}

static float estimate_snr_db(struct pde_analysis *analysis, const float *gain)
{
    PDE_ALIGNED float speech[PDE_CELLS];
    PDE_ALIGNED float noise[PDE_CELLS];
    pde_analysis_power(analysis, noise);
    for (int cell = 0; cell < PDE_CELLS; cell++) {
        float energy = noise[cell] * (float)pde_cell_width(cell);
        speech[cell] = gain[cell] * energy; /* read as a Wiener gain */
        noise[cell] = energy - speech[cell];
    }
    return pde_snr_db(pde_sum(speech, PDE_CELLS), pde_sum(noise, PDE_CELLS));
}

/* In a stream's first frames a word cannot yet be told from the noise, so whatever may be voiced
 * gets the benefit of the doubt. */
static void spare_opening(int heard_ms, const struct pde_neural_pitch *pitch, float *gain)
{
    float doubt = 1 - (float)heard_ms / OPENING_MS;
    if (doubt <= 0)
        return;
    float spared = doubt * pde_clamp(2 * pde_sigmoid(pitch->voicing_logit) - 0.5f, 0, 1);
    for (int cell = 0; cell < PDE_CELLS; cell++)
        gain[cell] += spared * (1 - gain[cell]);
}

void pde_neural_estimate(void *memory, const struct pde_settings *settings,
                         struct pde_analysis *analysis, struct pde_estimate *estimate)
{
    if (analysis->coverage == 0) {
        pde_estimate_hold(estimate);
        return;
    }
    struct pde_neural *neural = memory;
    const struct pde_weights *weights = weights_for(&settings->framing);
    struct pde_features features;
    pde_features_extract(&neural->levels, analysis, &features);
    pde_profile_stage_done(PDE_STAGE_FEATURES);

    struct pde_neural_pitch pitch;
    pde_neural_pitch_estimate(&neural->pitch, &weights->pitch, analysis, &features, &pitch);
    pde_profile_stage_done(PDE_STAGE_PITCH);

    struct pde_neural_verdict verdict = pde_neural_gain_estimate(
        &neural->gain, &weights->gain, analysis, &features, &pitch, estimate);
    spare_opening(neural->levels.frames * settings->framing.hop_ms, &pitch, estimate->gain);
    float level = neural->levels.peak - neural->levels.depth;
    float buzz = pde_buzz_follow(&neural->buzz, settings->framing.hop_ms, &pitch, level);
    pde_buzz_suppress(buzz, &features, estimate->gain);
    estimate->period = pitch.period_in_range;
    estimate->speech_probability =
        pde_sigmoid(verdict.speech_logit) * (1 - buzz * pde_sigmoid(verdict.voicing_logit));
    /* Voicing is claimed only as far as the period is likely to be right, and not for a buzz. */
    float odds = neural->voiced_ms < HELD_NOTE_MS ? VOICING_ODDS : HELD_NOTE_ODDS;
    float voicing = pde_sigmoid(verdict.voicing_logit + logf(odds * pitch.nearby));
    estimate->periodicity =
        pitch.in_range * (1 - buzz) *
        pde_min(voicing, MOST_VOICING_OVER_SPEECH * estimate->speech_probability);
    estimate->voiced = estimate->periodicity > 0.5f;
    neural->voiced_ms =
        estimate->voiced ? pde_min_int(neural->voiced_ms + settings->framing.hop_ms, HELD_NOTE_MS)
                         : 0;
    pde_profile_stage_done(PDE_STAGE_GAIN); /* before the next line claims the time as its own */
    estimate->snr_db = estimate_snr_db(analysis, estimate->gain);

    /* What was learnt from wild values would mislead the network for seconds. */
    if (neural->levels.depth > WILD_DEPTH)
        memset(neural, 0, sizeof *neural);
}
