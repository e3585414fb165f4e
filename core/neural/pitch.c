#include "neural/pitch.h"

#include "neural/layers.h"

static void choose_lag(const struct pde_kernels *kernels, const float *logits, struct pde_lags lags,
                       struct pde_neural_pitch *pitch)
{
    int first = lags.first > PDE_NET_FIRST_LAG ? lags.first - PDE_NET_FIRST_LAG : 0;
    int last = (lags.last < PDE_NET_LAST_LAG ? lags.last : PDE_NET_LAST_LAG) - PDE_NET_FIRST_LAG;
    int best = first;
    for (int i = first; i <= last; i++)
        best = logits[i] > logits[best] ? i : best;
    pitch->lag = PDE_NET_FIRST_LAG + best;
    pitch->period = (float)pitch->lag;
    if (best > first && best < last)
        pitch->period += pde_peak_offset(logits[best - 1], logits[best], logits[best + 1]);

    PDE_ALIGNED float odds[PDE_NET_LAGS]; /* against the best */
    for (int i = 0; i < PDE_NET_LAGS; i++)
        odds[i] = pde_min(PDE_LOG2_E * (logits[i] - logits[best]), 100);
    kernels->exp2(odds, odds, PDE_NET_LAGS);
    pitch->confidence = 1 / pde_sum(odds, PDE_NET_LAGS);
    pitch->in_range = pde_min(pde_sum(odds + first, last - first + 1) * pitch->confidence, 1);

    int reach = pitch->lag / 5;
    int low = best > reach ? best - reach : 0;
    int end = best + reach < PDE_NET_LAGS ? best + reach + 1 : PDE_NET_LAGS;
    pitch->nearby = pde_sum(odds + low, end - low) * pitch->confidence;
}

void pde_neural_pitch_estimate(float *state, const struct pde_kernels *kernels,
                               const struct pde_features *features, struct pde_lags lags,
                               struct pde_neural_pitch *pitch)
{
    PDE_ALIGNED float output[PDE_NET_LAGS + PDE_MAX_LANES]; /* a prior per lag, then voicing */
    pde_layers_recurrent(kernels, &pde_weights.pitch, (const float *)features, state, pitch->hidden,
                         output);
    pitch->voicing_logit = output[PDE_NET_LAGS];

    struct pde_rows rows;
    pde_rows_init(&rows, PDE_NET_LAGS);
    for (int i = 0; i < PDE_LAG_ROW_COUNT; i++)
        pde_rows_add(&rows, features->lags[i], 1);
    pde_rows_add(&rows, output, 0);
    PDE_ALIGNED float logits[PDE_NET_LAGS];
    pde_layers_pointwise(kernels, pde_weights.lag_layers, 2, &rows, logits);
    for (int i = 0; i < PDE_NET_LAGS; i++)
        logits[i] += output[i];
    choose_lag(kernels, logits, lags, pitch);
}
