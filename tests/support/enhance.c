#include "enhance.h"

#include <stdio.h>
#include <stdlib.h>

enum { HOP = 128 };

pde_status try_new_state(const setting *settings, size_t count, pde_state **state)
{
    pde_config *config;
    pde_status status = pde_config_new(RATE, &config);
    for (size_t i = 0; i < count && status == PDE_OK; i++)
        status = pde_config_set(config, settings[i].param, settings[i].value);
    *state = NULL;
    if (status == PDE_OK)
        status = pde_new(config, state);
    pde_config_free(config);
    return status;
}

pde_state *new_state(const setting *settings, size_t count)
{
    pde_state *state;
    pde_status status = try_new_state(settings, count, &state);
    if (status != PDE_OK) {
        fprintf(stderr, "%s\n", pde_status_text(status));
        abort();
    }
    return state;
}

static void keep_frame(const pde_frame *frame, void *user_data)
{
    enhanced *result = user_data;
    result->f0.at[frame->position / HOP] = (float)frame->f0;
    result->periodicity.at[frame->position / HOP] = (float)frame->periodicity;
    result->snr.at[frame->position / HOP] = (float)frame->snr;
}

enhanced enhance_with(pde_state *state, audio input)
{
    size_t frames = (input.length + HOP - 1) / HOP;
    audio delayed = audio_silence(input.length + pde_delay(state));
    enhanced result = {audio_slice(delayed, pde_delay(state), input.length), audio_silence(frames),
                       audio_silence(frames), audio_silence(frames)};
    pde_set_frame_callback(state, keep_frame, &result);
    pde_process(state, input.at, delayed.at, input.length);
    pde_drain(state, delayed.at + input.length);
    pde_set_frame_callback(state, NULL, NULL);
    return result;
}

enhanced enhance(audio input, const setting *settings, size_t count)
{
    pde_state *state = new_state(settings, count);
    enhanced result = enhance_with(state, input);
    pde_free(state);
    return result;
}
