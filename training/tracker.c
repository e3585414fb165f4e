/* The tracker's forward pass and its gradient, for tracker.py. Arrays are [stream][frame][lag]. */
#include "neural/shape.h"
#include "pdenhance.h"

#include <math.h>
#include <string.h>

enum { LAGS = PDE_NET_LAGS, REACH = 7 };

PDE_API void track_forward(int streams, int frames, const float *moves, const float *trust,
                           const float *prior, const float *first_belief, float *logits,
                           float *expected, float *beliefs);
PDE_API void track_backward(int streams, int frames, const float *moves, const float *trust,
                            const float *expected, const float *beliefs, float *by_logits,
                            float *by_prior);

/* `moves` has the odds of a step of -REACH to REACH lags, alike in both directions. */
static void move(const float *moves, const float *from, float *restrict to)
{
    float padded[REACH + LAGS + REACH] = {0};
    memcpy(padded + REACH, from, LAGS * sizeof(float));
    memset(to, 0, LAGS * sizeof(float));
    for (int step = 0; step <= 2 * REACH; step++)
        for (int lag = 0; lag < LAGS; lag++)
            to[lag] += moves[step] * padded[lag + step];
}

/* With one more logit, for no voice. */
static void softmax(const float *logits, float unvoiced_logit, float *restrict belief)
{
    float highest = unvoiced_logit;
    for (int lag = 0; lag < LAGS; lag++)
        highest = pde_max(logits[lag], highest);
    for (int lag = 0; lag < LAGS; lag++)
        belief[lag] = expf(logits[lag] - highest);
    float total = expf(unvoiced_logit - highest) + pde_sum(belief, LAGS);
    for (int lag = 0; lag < LAGS; lag++)
        belief[lag] /= total;
}

/* `logits` comes in as the evidence. */
void track_forward(int streams, int frames, const float *moves, const float *trust,
                   const float *prior, const float *first_belief, float *logits, float *expected,
                   float *beliefs)
{
    for (ptrdiff_t at = 0; at < (ptrdiff_t)streams * frames; at++) {
        ptrdiff_t row = at * LAGS;
        move(moves, at % frames ? beliefs + row - LAGS : first_belief + at / frames * LAGS,
             expected + row);
        for (ptrdiff_t i = row; i < row + LAGS; i++) {
            expected[i] = logf(1 + expected[i]);
            logits[i] += trust[at] * expected[i];
        }
        softmax(logits + row, logf(LAGS) - prior[at], beliefs + row);
    }
}

/* Adds to `by_logits` what later frames owe to each. `by_prior` starts at zero. */
void track_backward(int streams, int frames, const float *moves, const float *trust,
                    const float *expected, const float *beliefs, float *by_logits, float *by_prior)
{
    for (ptrdiff_t at = (ptrdiff_t)streams * frames - 1; at > 0; at--) {
        if (at % frames == 0)
            continue;
        ptrdiff_t before = (at - 1) * LAGS;
        float by_moved[LAGS];
        float by_belief[LAGS];
        for (int lag = 0; lag < LAGS; lag++)
            by_moved[lag] =
                by_logits[at * LAGS + lag] * trust[at] * expf(-expected[at * LAGS + lag]);
        move(moves, by_moved, by_belief);
        float mean = 0;
        for (int lag = 0; lag < LAGS; lag++)
            mean += beliefs[before + lag] * by_belief[lag];
        for (int lag = 0; lag < LAGS; lag++)
            by_logits[before + lag] += beliefs[before + lag] * (by_belief[lag] - mean);
        by_prior[at - 1] = (1 - pde_sum(beliefs + before, LAGS)) * mean;
    }
}
