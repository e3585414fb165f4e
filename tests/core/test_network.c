/* The C network against the outputs that training/export.py recorded from PyTorch. */
#include "enhancer.h"
#include "rig.h"
#include "tap.h"

#include <stdio.h>

enum { FRAMES = 40, LEAD = PDE_HOP / 2 + PDE_MAX_GROUP_DELAY, FRAMES_BEFORE_START = 2 };

static struct {
    float input[FRAMES * PDE_HOP + LEAD];
    struct {
        float period;
        float voicing;
        float gain[PDE_NET_BANDS];
        float comb[PDE_NET_BANDS];
        float bin_gain[PDE_BINS];
    } frame[FRAMES];
} recorded;

static void check_frame(const struct pde_enhancer *enhancer, int frame)
{
    CHECK_NEAR(enhancer->estimate.period, recorded.frame[frame].period, 0.01);
    CHECK_NEAR(enhancer->estimate.periodicity, recorded.frame[frame].voicing, 1e-3);
    for (int band = 0; band < PDE_NET_BANDS; band++) {
        CHECK_NEAR(enhancer->estimate.gain[band], recorded.frame[frame].gain[band], 2e-3);
        CHECK_NEAR(enhancer->estimate.comb[band], recorded.frame[frame].comb[band], 2e-3);
    }
    for (int bin = 0; bin < PDE_BINS; bin++)
        CHECK_NEAR(enhancer->estimate.bin_gain[bin], recorded.frame[frame].bin_gain[bin], 5e-3);
}

static void matches_pytorch(const struct pde_kernels *kernels)
{
    static struct pde_enhancer enhancer;
    struct pde_settings settings = rig_settings(METHOD(PDE_METHOD_NEURAL));
    pde_enhancer_init(&enhancer, &settings, kernels);
    pde_enhancer_forget(&enhancer);
    pde_enhancer_restart(&enhancer, &settings);
    const float *input = recorded.input;
    for (int frame = -FRAMES_BEFORE_START; frame < FRAMES; frame++) {
        float output[PDE_HOP];
        int count = PDE_HOP - enhancer.input.filled;
        pde_input_append(&enhancer.input, input, count);
        input += count;
        pde_enhancer_run(&enhancer, &settings, output);
        if (frame >= 0)
            check_frame(&enhancer, frame);
    }
}

static void recording_loads(const char *path)
{
    FILE *file = fopen(path, "rb");
    CHECK(file && fread(&recorded, sizeof recorded, 1, file) == 1 && fgetc(file) == EOF);
    if (file)
        fclose(file);
}

int main(void)
{
    RUN_AS("", recording_loads(NETWORK_REFERENCE));
    static const char *const limits[] = {"portable", "avx2", ""};
    for (size_t i = 0; i < COUNT(limits); i++) {
        const struct pde_kernels *kernels = pde_kernels_select(limits[i]);
        if (kernels)
            RUN_AS(kernels->name, matches_pytorch(kernels));
    }
    return tap_finish();
}
