/* The public state: cuts any number of samples into hops, and reports each frame. */
#include "enhancer.h"
#include "float_mode.h"
#include "params.h"

#include <stdlib.h>
#include <string.h>

struct pde_state {
    struct pde_enhancer enhancer;
    struct pde_config config;
    struct pde_settings settings;
    pde_frame_callback callback;
    void *user_data;
    float *queue; /* the last finished hop, which leaves as the next one fills */
    int next;     /* in the queue */
    int queued;
    bool started;    /* since the last restart */
    uint64_t length; /* samples since then, without the padding of a drain */
};

static void lay_out(pde_state *state, struct pde_arena *arena)
{
    pde_arena_take(arena, sizeof *state);
    pde_enhancer_lay_out(&state->enhancer, &state->settings, arena);
    state->queue = pde_arena_floats(arena, state->settings.framing.longest_hop + 1);
}

static void restart(pde_state *state)
{
    const struct pde_input *input = &state->enhancer.analyser.input;
    pde_enhancer_restart(&state->enhancer, &state->settings);
    /* Silence, until the first frame's output is due. */
    state->queued = state->settings.framing.longest_hop - input->filled - 1;
    state->next = 0;
    memset(state->queue, 0, (size_t)state->queued * sizeof(float));
    state->started = false;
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
    pde_state plan = {.config = *config, .settings = settings};
    struct pde_arena needed = {0};
    lay_out(&plan, &needed);
    pde_state *made = aligned_alloc(PDE_ALIGNMENT, needed.size);
    if (!made)
        return PDE_ERROR_MEMORY;

    memset(made, 0, needed.size);
    *made = plan;
    lay_out(made, &(struct pde_arena){.start = (char *)made});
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
    if (!state->started)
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

static void report_frame(const pde_state *state, int64_t index)
{
    const struct pde_framing *framing = &state->settings.framing;
    if (!state->callback || index < 0)
        return;
    const struct pde_estimate *estimate = &state->enhancer.estimate;
    pde_frame frame = {
        .position = (uint64_t)pde_framing_boundary(framing, index),
        .length = (uint32_t)pde_framing_hop(framing, index),
        .voiced = estimate->voiced,
        .periodicity = estimate->periodicity,
        .snr = estimate->snr_db,
        .speech_probability = estimate->speech_probability,
    };
    if (frame.position >= state->length)
        return;
    if (state->length - frame.position < frame.length)
        frame.length = (uint32_t)(state->length - frame.position);
    if (frame.voiced) {
        const double *value = state->config.value;
        frame.f0 = fmin(fmax(PDE_RATE / (double)estimate->period, value[PDE_PARAM_MIN_F0]),
                        value[PDE_PARAM_MAX_F0]);
        frame.p0 = 1 / frame.f0;
    }
    state->callback(&frame, state->user_data);
}

static void dequeue(pde_state *state, float *output, int count)
{
    memcpy(output, state->queue + state->next, (size_t)count * sizeof(float));
    state->next += count;
    state->queued -= count;
}

static void run_frame(pde_state *state)
{
    /* Ahead of a short hop, one sample is still waiting. */
    memmove(state->queue, state->queue + state->next, (size_t)state->queued * sizeof(float));
    float *output = state->queue + state->queued;
    state->next = 0;
    state->queued += state->enhancer.analyser.input.hop;
    pde_float_mode callers_mode = pde_float_mode_enter();
    pde_enhancer_run(&state->enhancer, &state->settings, output);
    pde_float_mode_leave(callers_mode);
}

static void run(pde_state *state, const float *input, float *output, size_t count)
{
    struct pde_analyser *analyser = &state->enhancer.analyser;
    for (size_t done = 0; done < count;) {
        size_t room = (size_t)(analyser->input.hop - analyser->input.filled);
        size_t step = count - done < room ? count - done : room;
        pde_input_append(&analyser->input, input ? input + done : NULL, (int)step);
        state->started = true;

        /* The sample that completes a hop may already take the first of the new output. */
        bool completes = step == room;
        dequeue(state, output + done, (int)step - completes);
        done += step;
        if (completes) {
            int64_t frame = analyser->frame;
            run_frame(state);
            dequeue(state, output + done - 1, 1);
            report_frame(state, frame);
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
    return state ? state->enhancer.analyser.kernels->name : "";
}
