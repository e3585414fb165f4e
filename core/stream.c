/* The public state: cuts any number of samples into hops, and reports each frame. */
#include "enhancer.h"
#include "float_mode.h"

#include <stdlib.h>
#include <string.h>

struct pde_state {
    struct pde_enhancer enhancer;
    float output[PDE_HOP]; /* the last finished hop, which leaves as the next one fills */
    struct pde_config config;
    struct pde_settings settings;
    pde_frame_callback callback;
    void *user_data;
    uint64_t consumed; /* since the last restart, padding included */
    uint64_t length;   /* the same without the padding of a drain */
};

static void restart(pde_state *state)
{
    pde_enhancer_restart(&state->enhancer, &state->settings);
    memset(state->output, 0, sizeof state->output);
    state->consumed = 0;
    state->length = 0;
}

pde_status pde_new(const pde_config *config, pde_state **state)
{
    if (state)
        *state = NULL;
    if (!config || !state)
        return PDE_ERROR_ARGUMENT;
    struct pde_settings settings;
    pde_status status = pde_params_resolve(config, &settings);
    if (status != PDE_OK)
        return status;
    const struct pde_kernels *kernels = pde_kernels_select(getenv("PDENHANCE_KERNELS"));
    if (!kernels)
        return PDE_ERROR_KERNELS;
    pde_state *made = aligned_alloc(alignof(pde_state), sizeof *made);
    if (!made)
        return PDE_ERROR_MEMORY;

    *made = (pde_state){.config = *config, .settings = settings};
    pde_enhancer_init(&made->enhancer, &settings, kernels);
    restart(made);
    *state = made;
    return PDE_OK;
}

void pde_free(pde_state *state)
{
    free(state);
}

pde_status pde_set(pde_state *state, pde_param param, double value)
{
    if (!state)
        return PDE_ERROR_ARGUMENT;
    struct pde_config config = state->config;
    pde_status status = pde_config_set(&config, param, value);
    if (status != PDE_OK || value == state->config.value[param])
        return status;
    if (!pde_param_describe(param)->live)
        return PDE_ERROR_NOT_LIVE;
    status = pde_params_resolve(&config, &state->settings);
    if (status != PDE_OK)
        return status;
    state->config = config;
    if (state->consumed == 0)
        restart(state); /* there is nothing to fade from */
    return PDE_OK;
}

void pde_set_frame_callback(pde_state *state, pde_frame_callback callback, void *user_data)
{
    if (!state)
        return;
    state->callback = callback;
    state->user_data = user_data;
}

static void report_frame(const pde_state *state)
{
    /* A frame describes its middle half. Those before the first sample or past the last do not. */
    uint64_t lead = (uint64_t)state->settings.group_delay + PDE_FRAME - PDE_HOP / 2;
    if (!state->callback || state->consumed < lead || state->consumed - lead >= state->length)
        return;
    const struct pde_estimate *estimate = &state->enhancer.estimate;
    pde_frame frame = {
        .position = state->consumed - lead,
        .length = PDE_HOP,
        .voiced = estimate->voiced,
        .periodicity = estimate->periodicity,
        .snr = estimate->snr_db,
    };
    if (state->length - frame.position < PDE_HOP)
        frame.length = (uint32_t)(state->length - frame.position);
    if (frame.voiced) {
        const double *value = state->config.value;
        frame.f0 = fmin(fmax(PDE_RATE / (double)estimate->period, value[PDE_PARAM_MIN_F0]),
                        value[PDE_PARAM_MAX_F0]);
        frame.p0 = 1 / frame.f0;
    }
    state->callback(&frame, state->user_data);
}

static void run(pde_state *state, const float *input, float *output, size_t count)
{
    struct pde_input *history = &state->enhancer.input;
    for (size_t done = 0; done < count;) {
        size_t at = (size_t)history->filled;
        size_t step = count - done < PDE_HOP - at ? count - done : PDE_HOP - at;
        pde_input_append(history, input ? input + done : NULL, (int)step);
        state->consumed += step;
        done += step;

        /* The sample that completes a hop already takes the first of the new output. */
        bool completes = at + step == PDE_HOP;
        memcpy(output + done - step, state->output + at + 1, (step - completes) * sizeof(float));
        if (completes) {
            pde_float_mode callers_mode = pde_float_mode_enter();
            pde_enhancer_run(&state->enhancer, &state->settings, state->output);
            pde_float_mode_leave(callers_mode);
            memcpy(output + done - 1, state->output, sizeof(float));
            report_frame(state);
        }
    }
}

pde_status pde_process(pde_state *state, const float *input, float *output, size_t count)
{
    if (!state || (!output && count > 0))
        return PDE_ERROR_ARGUMENT;
    state->length += count;
    run(state, input, output, count);
    return PDE_OK;
}

pde_status pde_drain(pde_state *state, float *output)
{
    if (!state || !output)
        return PDE_ERROR_ARGUMENT;
    run(state, NULL, output, pde_delay(state));
    restart(state);
    return PDE_OK;
}

void pde_reset(pde_state *state)
{
    if (!state)
        return;
    pde_enhancer_forget(&state->enhancer);
    restart(state);
}

size_t pde_delay(const pde_state *state)
{
    return state ? pde_config_delay(&state->config) : 0;
}

const char *pde_kernels_name(const pde_state *state)
{
    return state ? state->enhancer.kernels->name : "";
}
