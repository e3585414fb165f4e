#include "neural/gain.h"

enum {
    GROUPS = PDE_NET_GROUPS,
    CHANNELS = PDE_NET_CHANNELS,
    CELL_MARGIN = PDE_NET_GROUP / 2, /* cells that a group sees to either side */
    BATCH = 4,                       /* groups whose gates are held at once */
};

typedef float channels[CHANNELS];

struct trunk_input {
    PDE_ALIGNED float summary[GROUPS * PDE_NET_SUMMARY];
    float pitch_hidden[PDE_NET_PITCH_UNITS];
    float scalars[PDE_NET_SCALARS];
};

struct trunk_output {
    PDE_ALIGNED float advice[GROUPS * PDE_NET_SUMMARY];
    float voicing;
    float speech;
    float padding[PDE_NET_SCALARS - 2];
};

struct cell_logits {
    float gain;
    float comb[PDE_COPIES];
    float padding;
};

PDE_OWN_FRAME static void encode(const struct pde_gain_weights *weights,
                                 struct pde_analysis *analysis, const struct pde_features *features,
                                 float period, float voicing, channels *encoded)
{
    PDE_ALIGNED struct pde_cell_features cells[CELL_MARGIN + PDE_CELLS + CELL_MARGIN];
    memset(cells, 0, CELL_MARGIN * sizeof *cells);
    memset(cells + CELL_MARGIN + PDE_CELLS, 0, CELL_MARGIN * sizeof *cells);
    pde_features_by_cell(features, analysis, period, voicing, cells + CELL_MARGIN);
    analysis->kernels->shared(&weights->encode, (const float *)cells,
                              PDE_NET_GROUP * sizeof *cells / sizeof(float), GROUPS,
                              weights->places.weights, PDE_RECTIFIED, (float *)encoded);
}

/* The layers after the trunk, for BATCH groups. `encoded` has a group to either side. */
static void decode(const struct pde_kernels *kernels, const struct pde_gain_weights *weights,
                   channels *encoded, const float *advice, channels *state,
                   struct cell_logits *logits)
{
    PDE_ALIGNED channels mixed[BATCH];
    kernels->shared(&weights->advise, advice, 2 * PDE_NET_SUMMARY, BATCH / 2, NULL, PDE_LINEAR,
                    (float *)mixed);
    kernels->shared(&weights->mix, (float *)(encoded - 1), CHANNELS, BATCH, (float *)mixed,
                    PDE_RECTIFIED, (float *)mixed);

    PDE_ALIGNED float from_input[BATCH * 3 * CHANNELS];
    PDE_ALIGNED float from_state[BATCH * 3 * CHANNELS];
    kernels->shared(&weights->gru.from_input, (float *)mixed, CHANNELS, BATCH, NULL, PDE_LINEAR,
                    from_input);
    kernels->shared(&weights->gru.from_state, (float *)state, CHANNELS, BATCH, NULL, PDE_LINEAR,
                    from_state);
    kernels->gru(from_input, from_state, CHANNELS, BATCH, (float *)state);

    PDE_ALIGNED channels joined[BATCH][2];
    for (int group = 0; group < BATCH; group++) {
        memcpy(joined[group][0], state[group], sizeof(channels));
        for (int i = 0; i < CHANNELS; i++)
            joined[group][1][i] = mixed[group][i] + encoded[group][i];
    }
    PDE_ALIGNED channels decoded[BATCH];
    kernels->shared(&weights->decode, (float *)joined, 2 * CHANNELS, BATCH, NULL, PDE_RECTIFIED,
                    (float *)decoded);
    kernels->shared(&weights->last, (float *)decoded, CHANNELS, BATCH, NULL, PDE_LINEAR,
                    (float *)logits);
}

static void squash(const struct pde_kernels *kernels, struct cell_logits *cells,
                   struct pde_estimate *estimate)
{
    kernels->sigmoid((float *)cells, (float *)cells, PDE_CELLS * sizeof *cells / sizeof(float));
    for (int cell = 0; cell < PDE_CELLS; cell++)
        estimate->gain[cell] = cells[cell].gain;
    for (int copy = 0; copy < PDE_COPIES; copy++)
        for (int cell = 0; cell < PDE_LOW_CELLS; cell++)
            estimate->comb[copy][cell] = 0.5f * cells[cell].comb[copy];
}

struct pde_neural_verdict
pde_neural_gain_estimate(struct pde_neural_gain *state, const struct pde_gain_weights *weights,
                         struct pde_analysis *analysis, const struct pde_features *features,
                         const struct pde_neural_pitch *pitch, struct pde_estimate *estimate)
{
    const struct pde_kernels *kernels = analysis->kernels;
    float voicing = pde_sigmoid(pitch->voicing_logit);
    PDE_ALIGNED channels padded[1 + GROUPS + 1];
    channels *encoded = padded + 1;
    memset(padded, 0, sizeof(channels));
    memset(encoded + GROUPS, 0, sizeof(channels));
    encode(weights, analysis, features, pitch->period, voicing, encoded);

    struct trunk_input input = {.scalars = {voicing, 4 * pitch->confidence - 1,
                                            log2f(pitch->period / 48), features->youth,
                                            features->missing}};
    struct trunk_output output;
    PDE_ALIGNED float hidden[PDE_NET_TRUNK_UNITS];
    memcpy(input.pitch_hidden, pitch->hidden, sizeof input.pitch_hidden);
    kernels->shared(&weights->summarise, (float *)encoded, 2 * CHANNELS, GROUPS / 2, NULL,
                    PDE_LINEAR, input.summary);
    pde_layers_recurrent(kernels, &weights->trunk, (const float *)&input, state->trunk, hidden,
                         (float *)&output);

    PDE_ALIGNED struct cell_logits logits[PDE_CELLS];
    for (ptrdiff_t group = 0; group < GROUPS; group += BATCH)
        decode(kernels, weights, encoded + group, output.advice + group * PDE_NET_SUMMARY,
               state->groups + group, logits + group * PDE_NET_GROUP);
    squash(kernels, logits, estimate);
    estimate->comb_period = pitch->period;
    return (struct pde_neural_verdict){pitch->voicing_logit + 2 * output.voicing,
                                       2 * output.speech};
}
