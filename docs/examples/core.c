/* The core without GStreamer: filters raw 8 kHz floats from standard input to standard output.
 *
 *   cc core.c $(pkg-config --cflags --libs pdenhance) */
#include <pdenhance.h>
#include <stdio.h>
#include <stdlib.h>

static void check(pde_status status)
{
    if (status != PDE_OK) {
        fprintf(stderr, "%s\n", pde_status_text(status));
        exit(EXIT_FAILURE);
    }
}

static void print_pitch(const pde_frame *frame, void *file)
{
    if (frame->voiced)
        fprintf(file, "%.3f s: %.1f Hz\n", (double)frame->position / 8000, frame->f0);
}

/* Leaves out the first `*skip` samples, so that the output lines up with the input. */
static void write_samples(const float *samples, size_t count, size_t *skip)
{
    size_t skipped = *skip < count ? *skip : count;
    fwrite(samples + skipped, sizeof(float), count - skipped, stdout);
    *skip -= skipped;
}

int main(void)
{
    pde_config *config;
    pde_state *state;
    check(pde_config_new(8000, &config));
    check(pde_config_set(config, PDE_PARAM_METHOD, PDE_METHOD_NEURAL));
    check(pde_new(config, &state));
    pde_config_free(config);
    pde_set_frame_callback(state, print_pitch, stderr);

    float samples[PDE_MAX_DELAY];
    size_t skip = pde_delay(state);
    for (size_t count; (count = fread(samples, sizeof(float), 160, stdin)) > 0;) {
        check(pde_process(state, samples, samples, count));
        write_samples(samples, count, &skip);
    }
    check(pde_drain(state, samples));
    write_samples(samples, pde_delay(state), &skip);
    pde_free(state);
    return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
