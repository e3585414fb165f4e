/* The C network and synthesis against the outputs that training/export.py recorded from PyTorch. */
#include "enhance.h"
#include "neural/weights.h"
#include "tap.h"

#include <stdio.h>
#include <stdlib.h>

enum { FRAMES = 48 };

static audio take(FILE *file, size_t count)
{
    audio values = audio_silence(count);
    CHECK(file && fread(values.at, sizeof(float), count, file) == count);
    return values;
}

static void matches_pytorch(const char *path, unsigned rate, bool low_latency)
{
    size_t hop = rate * (low_latency ? 10 : 16) / 1000;
    FILE *file = fopen(path, "rb");
    audio input = take(file, (FRAMES + 2) * hop);
    audio output = take(file, FRAMES * hop);
    audio period = take(file, FRAMES);
    audio speech_probability = take(file, FRAMES);
    if (file)
        fclose(file);

    enhanced found =
        enhance(input, SETTINGS({SAMPLE_RATE, rate}, {PDE_PARAM_METHOD, PDE_METHOD_NEURAL},
                                {PDE_PARAM_LOW_LATENCY, low_latency}, {PDE_PARAM_MIN_GAIN_DB, -60},
                                {PDE_PARAM_MIN_F0, 50}, {PDE_PARAM_MAX_F0, 800}));
    size_t opening = rate / 4; /* in which the core raises the network's gains */
    size_t rest = output.length - opening;
    CHECK_ABOVE(
        audio_snr_db(audio_slice(output, opening, rest), audio_slice(found.output, opening, rest)),
        60);
    CHECK(audio_energy(found.f0) > 0);
    for (int frame = 0; frame < FRAMES; frame++) {
        CHECK_NEAR(found.speech_probability.at[frame], speech_probability.at[frame], 1e-3);
        if (found.f0.at[frame] > 0)
            CHECK_NEAR(RATE / found.f0.at[frame], period.at[frame], 0.01);
    }
}

static void sums_cannot_overflow(const struct pde_weights *weights)
{
    const struct pde_gain_weights *gain = &weights->gain;
    const struct pde_shared layers[] = {weights->pitch.compare, weights->pitch.score,
                                        gain->encode,           gain->summarise,
                                        gain->advise,           gain->mix,
                                        gain->gru.from_input,   gain->gru.from_state,
                                        gain->decode,           gain->last};
    for (const struct pde_shared *layer = layers; layer < layers + COUNT(layers); layer++) {
        for (int output = 0; output < layer->outputs; output++) {
            int steps = 0;
            for (int i = 0; i < layer->inputs; i++)
                steps += abs(layer->weights[(i / 2 * layer->outputs + output) * 2 + i % 2]);
            CHECK(steps <= PDE_MOST_SHARED_STEPS);
        }
    }
}

int main(void)
{
    RUN_AS("", sums_cannot_overflow(&pde_weights_telephone));
    RUN_AS("", sums_cannot_overflow(&pde_weights_wide));
    RUN_AS("", sums_cannot_overflow(&pde_weights_low_latency));
    static const char *const limits[] = {"portable", "avx2", ""};
    for (size_t i = 0; i < COUNT(limits); i++) {
        setenv("PDENHANCE_KERNELS", limits[i], 1);
        pde_state *probe;
        if (try_new_state(NULL, 0, &probe) != PDE_OK)
            continue;
        const char *name = pde_kernels_name(probe);
        RUN_AS(name, matches_pytorch(NETWORK_REFERENCES "/wide.bin", 16000, false));
        RUN_AS(name, matches_pytorch(NETWORK_REFERENCES "/telephone.bin", 8000, false));
        RUN_AS(name, matches_pytorch(NETWORK_REFERENCES "/low_latency.bin", 16000, true));
        pde_free(probe);
    }
    return tap_finish();
}
