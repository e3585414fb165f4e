/* Each stage's share of the time, from a build of the core that has its marks switched on. */
#include "enhance.h"
#include "profile.h"
#include "timing.h"

#include <stdio.h>

static const char *const stage_names[PDE_STAGE_COUNT] = {
    "input", "spectrum", "filterbank", "periodicity", "features", "pitch", "gain", "synthesis"};

static double spent[PDE_STAGE_COUNT];
static double last_mark;

void pde_profile_stage_done(enum pde_stage stage)
{
    double now = seconds_on(CLOCK_MONOTONIC);
    spent[stage] += now - last_mark;
    last_mark = now;
}

static void print_shares(pde_method method, audio speech)
{
    enum { ROUNDS = 21 };
    double shares[PDE_STAGE_COUNT][ROUNDS];
    audio output = audio_copy(speech);
    pde_state *state = new_state(METHOD(method));
    for (int round = 0; round < ROUNDS; round++) {
        double start = last_mark = seconds_on(CLOCK_MONOTONIC);
        pde_process(state, speech.at, output.at, speech.length);
        for (int stage = 0; stage < PDE_STAGE_COUNT; stage++) {
            shares[stage][round] = 100 * spent[stage] / (last_mark - start);
            spent[stage] = 0;
        }
    }
    printf("%s, %s:", pde_param_describe(PDE_PARAM_METHOD)->choices[method],
           pde_kernels_name(state));
    for (int stage = 0; stage < PDE_STAGE_COUNT; stage++)
        if (shares[stage][0] > 0)
            printf("  %s %.0f %%", stage_names[stage], median(shares[stage], ROUNDS));
    printf("\n");
    pde_free(state);
}

int main(void)
{
    audio speech = audio_noisy(audio_talkers(), 10, 1);
    print_shares(PDE_METHOD_CLASSIC, speech);
    print_shares(PDE_METHOD_NEURAL, speech);
    return 0;
}
