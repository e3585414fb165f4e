#include "neural/gain.h"

enum {
    GROUPS = PDE_NET_GROUPS,
    CHANNELS = PDE_NET_CHANNELS,
    CELL_MARGIN = PDE_NET_GROUP / 2, /* cells that a group sees to either side */
    BATCH = 12,                      /* groups whose gates are held at once */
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
                              weights->places, PDE_RECTIFIED, (float *)encoded);
}

/* Each layer runs on all groups before the next, so that its weights stay in the nearest cache. */
static void mix(const struct pde_kernels *kernels, const struct pde_gain_weights *weights,
                channels *encoded, const float *advice, int groups, channels *mixed)
{
    int pairs = groups / 2 + groups / 2 % 2; /* an even number of them, for the kernel */
    kernels->shared(&weights->advise, advice, 2 * PDE_NET_SUMMARY, pairs, NULL, PDE_LINEAR,
                    (float *)mixed);
    kernels->shared(&weights->mix, (float *)(encoded - 1), CHANNELS, groups, (float *)mixed,
                    PDE_RECTIFIED, (float *)mixed);
}

PDE_OWN_FRAME static void remember(const struct pde_kernels *kernels,
                                   const struct pde_gain_weights *weights, channels *mixed,
                                   int groups, channels *state)
{
    for (ptrdiff_t first = 0; first < groups; first += BATCH) {
        int count = pde_min_int(BATCH, groups - (int)first);
        PDE_ALIGNED float from_input[BATCH * 3 * CHANNELS];
        PDE_ALIGNED float from_state[BATCH * 3 * CHANNELS];
        kernels->shared(&weights->gru.from_input, mixed[first], CHANNELS, count, NULL, PDE_LINEAR,
                        from_input);
        kernels->shared(&weights->gru.from_state, state[first], CHANNELS, count, NULL, PDE_LINEAR,
                        from_state);
        kernels->gru(from_input, from_state, CHANNELS, count, state[first]);
    }
}

/* Overwrites `mixed`. */
PDE_OWN_FRAME static void decode(const struct pde_kernels *kernels,
                                 const struct pde_gain_weights *weights, channels *encoded,
                                 channels *mixed, channels *state, int groups,
                                 struct cell_logits *logits)
{
    PDE_ALIGNED channels joined[GROUPS][2];
    _Static_assert(sizeof joined / sizeof(float) <= PDE_MOST_SHARED_SPAN, "the longest input fits");
    for (int group = 0; group < groups; group++) {
        memcpy(joined[group][0], state[group], sizeof(channels));
        for (int i = 0; i < CHANNELS; i++)
            joined[group][1][i] = mixed[group][i] + encoded[group][i];
    }
    kernels->shared(&weights->decode, (float *)joined, 2 * CHANNELS, groups, NULL, PDE_RECTIFIED,
                    (float *)mixed);
    kernels->shared(&weights->last, (float *)mixed, CHANNELS, groups, NULL, PDE_LINEAR,
                    (float *)logits);
}

/* Those that reach into the stream's band. The kernels need an even number. */
static int groups_in_use(const struct pde_analysis *analysis)
{
    int groups = GROUPS;
    while (pde_cell_edges[(ptrdiff_t)(groups - 2) * PDE_NET_GROUP] >=
           analysis->analyser->spectrum.count)
        groups -= 2;
    return groups;
}

static void squash(const struct pde_kernels *kernels, struct cell_logits *cells, int count,
                   struct pde_estimate *estimate)
{
    kernels->sigmoid((float *)cells, (float *)cells, count * (int)(sizeof *cells / sizeof(float)));
    for (int cell = 0; cell < count; cell++)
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

    int groups = groups_in_use(analysis);
    PDE_ALIGNED channels mixed[GROUPS];
    PDE_ALIGNED struct cell_logits logits[PDE_CELLS];
    mix(kernels, weights, encoded, output.advice, groups, mixed);
    remember(kernels, weights, mixed, groups, state->groups);
    decode(kernels, weights, encoded, mixed, state->groups, groups, logits);
    squash(kernels, logits, groups * PDE_NET_GROUP, estimate);
    estimate->comb_period = pitch->period;
    return (struct pde_neural_verdict){pitch->voicing_logit + 2 * output.voicing,
                                       2 * output.speech};
}
