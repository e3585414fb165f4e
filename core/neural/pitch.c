#include "neural/pitch.h"

#include <string.h>

enum {
    LAGS = PDE_NET_LAGS,
    COMPARED = 4, /* lags that one place of the first shared layer stands for */
    MARGIN = 2,   /* and the lags that it sees to either side */
    SCORED = 16,
    REACH = 7, /* lags that a pitch may move in a frame */
};

/* The lags run from 10 to 160 samples and a step beyond, in ever longer steps. */
#define LAG_SCALE 49.45f
#define LAG_GROWTH 0.011085f
#define LAG_OFFSET 40

/* The odds of staying at a lag, against a fresh start there, and what each step leaves of them. */
#define STAYING_ODDS 24.0f
#define MOVING_ODDS 0.65f

struct context_input {
    PDE_ALIGNED float over_floor[PDE_LOW_CELLS];
    float shape[PDE_LOW_CELLS];
    float correlation[2][LAGS];
};

struct context_output {
    PDE_ALIGNED float prior[LAGS];
    float trust[PDE_NET_TRUST_BANDS];
    float voicing_prior;
    float continuity;
    float padding[PDE_NET_SCALARS - 2];
};

struct lag_evidence {
    float current;
    float newest;
    float trusted;
    float prior;
};

static float lag_of(float index)
{
    return LAG_SCALE * expf(LAG_GROWTH * index) - LAG_OFFSET;
}

/* The nearest index. */
static int index_of(float lag)
{
    return (int)pde_clamp(logf((lag + LAG_OFFSET) / LAG_SCALE) / LAG_GROWTH + 0.5f, 0, LAGS - 1);
}

static void correlate(const struct pde_kernels *kernels, const struct pde_pitch_weights *weights,
                      const float *salience, float *correlation)
{
    PDE_ALIGNED float shares[PDE_LOW_BINS];
    float scale = 1 / (pde_sum(salience, PDE_LOW_BINS) + 1e-6f);
    for (int bin = 0; bin < PDE_LOW_BINS; bin++)
        shares[bin] = scale * salience[bin];
    kernels->dense(&weights->correlate, shares, correlation);
}

/* The salience of those bins that the context takes for the voice's. */
static void trust_bins(const struct pde_kernels *kernels, const struct pde_features *features,
                       const float *trust, float *restrict trusted)
{
    pde_cells_spread_low(features->over_floor, trusted);
    for (int bin = 0; bin < PDE_LOW_BINS; bin++)
        trusted[bin] = trust[bin / (PDE_LOW_BINS / PDE_NET_TRUST_BANDS)] + 2 * trusted[bin];
    kernels->sigmoid(trusted, trusted, PDE_LOW_BINS);
    for (int bin = 0; bin < PDE_LOW_BINS; bin++)
        trusted[bin] *= features->salience[0][bin];
}

static void score_lags(const struct pde_kernels *kernels, const struct pde_pitch_weights *weights,
                       const struct context_input *input, const float *trusted, const float *prior,
                       float *logits)
{
    PDE_ALIGNED struct lag_evidence evidence[MARGIN + LAGS + MARGIN];
    memset(evidence, 0, MARGIN * sizeof *evidence);
    memset(evidence + MARGIN + LAGS, 0, MARGIN * sizeof *evidence);
    for (int i = 0; i < LAGS; i++) {
        evidence[MARGIN + i] = (struct lag_evidence){
            input->correlation[0][i], input->correlation[1][i], trusted[i], prior[i]};
        logits[i] = trusted[i] + prior[i];
    }
    PDE_ALIGNED float compared[LAGS / COMPARED * SCORED];
    kernels->shared(&weights->compare, (const float *)evidence,
                    COMPARED * sizeof *evidence / sizeof(float), LAGS / COMPARED, NULL,
                    PDE_RECTIFIED, compared);
    kernels->shared(&weights->score, compared, weights->score.inputs, LAGS / SCORED, logits,
                    PDE_LINEAR, logits);
}

/* Adds what the last frame's belief expects, as in a hidden Markov model's forward pass. */
static void expect(const struct pde_kernels *kernels, const float *belief, float continuity,
                   float *restrict logits)
{
    float padded[REACH + LAGS + REACH] = {0};
    memcpy(padded + REACH, belief, LAGS * sizeof(float));
    PDE_ALIGNED float odds[LAGS];
    for (int i = 0; i < LAGS; i++) {
        float moved = 0;
        for (int step = REACH; step > 0; step--)
            moved = MOVING_ODDS * (moved + padded[REACH + i - step] + padded[REACH + i + step]);
        odds[i] = 1 + STAYING_ODDS * (belief[i] + moved);
    }
    kernels->log2(odds, odds, LAGS);
    for (int i = 0; i < LAGS; i++)
        logits[i] += continuity / PDE_LOG2_E * odds[i];
}

static int likeliest(const float *logits, int first, int last)
{
    int best = first;
    float highest = logits[first];
    for (int i = first; i <= last; i++) {
        best = logits[i] > highest ? i : best;
        highest = pde_max(highest, logits[i]);
    }
    return best;
}

static float period_at(const float *logits, int best)
{
    bool inside = best > 0 && best < LAGS - 1;
    return lag_of((float)best +
                  (inside ? pde_peak_offset(logits[best - 1], logits[best], logits[best + 1]) : 0));
}

static void choose_period(const struct pde_analysis *analysis, const float *logits,
                          float voicing_prior, float *belief, struct pde_neural_pitch *pitch)
{
    int best = likeliest(logits, 0, LAGS - 1);
    PDE_ALIGNED float odds[LAGS]; /* against the best */
    for (int i = 0; i < LAGS; i++)
        odds[i] = PDE_LOG2_E * (logits[i] - logits[best]);
    analysis->kernels->exp2(odds, odds, LAGS);
    pitch->confidence = 1 / pde_sum(odds, LAGS);
    pitch->voicing_logit = voicing_prior + logits[best] - logf(LAGS * pitch->confidence);
    float best_belief = pitch->confidence * pde_sigmoid(pitch->voicing_logit);
    for (int i = 0; i < LAGS; i++)
        belief[i] = best_belief * odds[i];

    /* The network takes a bin for 31.25 Hz, which at some rates it is not quite. */
    const struct pde_settings *settings = analysis->settings;
    float stretch = pde_framing_bin_hz(&settings->framing) / PDE_BIN_HZ;
    float period = period_at(logits, best);
    pitch->period = period / stretch;
    int first = index_of(stretch * PDE_RATE / settings->max_f0);
    int last = index_of(stretch * PDE_RATE / settings->min_f0);
    if (best < first || best > last)
        period = period_at(logits, likeliest(logits, first, last));
    pitch->period_in_range = period / stretch;
    /* A peak at the very edge of the range reaches a lag beyond it. */
    first = pde_max_int(first - 1, 0);
    last = pde_min_int(last + 1, LAGS - 1);
    pitch->in_range = pde_min(pde_sum(odds + first, last - first + 1) * pitch->confidence, 1);
    int low = index_of(0.8f * period);
    pitch->nearby = pde_sum(odds + low, index_of(1.2f * period) - low + 1) * pitch->confidence;
}

void pde_neural_pitch_estimate(struct pde_pitch_memory *memory,
                               const struct pde_pitch_weights *weights,
                               const struct pde_analysis *analysis,
                               const struct pde_features *features, struct pde_neural_pitch *pitch)
{
    const struct pde_kernels *kernels = analysis->kernels;
    struct context_input input;
    struct context_output output;
    memcpy(input.over_floor, features->over_floor, sizeof input.over_floor);
    memcpy(input.shape, features->shape, sizeof input.shape);
    for (int view = 0; view < 2; view++)
        correlate(kernels, weights, features->salience[view], input.correlation[view]);
    pde_layers_recurrent(kernels, &weights->context, (const float *)&input, memory->context,
                         pitch->hidden, (float *)&output);

    PDE_ALIGNED float trusted_bins[PDE_LOW_BINS];
    PDE_ALIGNED float trusted[LAGS];
    PDE_ALIGNED float logits[LAGS];
    trust_bins(kernels, features, output.trust, trusted_bins);
    correlate(kernels, weights, trusted_bins, trusted);
    score_lags(kernels, weights, &input, trusted, output.prior, logits);
    expect(kernels, memory->belief, pde_sigmoid(output.continuity), logits);
    choose_period(analysis, logits, output.voicing_prior, memory->belief, pitch);
}
