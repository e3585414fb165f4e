#include "enhance.h"

#include <stdio.h>
#include <stdlib.h>

enum { SHORTEST_HOP = 80 };

pde_status try_new_state(const setting *settings, size_t count, pde_state **state)
{
    pde_config *config;
    unsigned rate = RATE;
    for (size_t i = 0; i < count; i++)
        if (settings[i].param == SAMPLE_RATE)
            rate = (unsigned)settings[i].value;
    pde_status status = pde_config_new(rate, &config);
    for (size_t i = 0; i < count && status == PDE_OK; i++)
        if (settings[i].param != SAMPLE_RATE)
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

static void append(audio *track, double value)
{
    track->at[track->length++] = (float)value;
}

static void keep_frame(const pde_frame *frame, void *user_data)
{
    enhanced *result = user_data;
    append(&result->f0, frame->f0);
    append(&result->periodicity, frame->periodicity);
    append(&result->snr, frame->snr);
    append(&result->speech_probability, frame->speech_probability);
}

static audio empty_track(audio input)
{
    return audio_slice(audio_silence(input.length / SHORTEST_HOP + 1), 0, 0);
}

enhanced enhance_with(pde_state *state, audio input)
{
    audio delayed = audio_silence(input.length + pde_delay(state));
    enhanced result = {audio_slice(delayed, pde_delay(state), input.length), empty_track(input),
                       empty_track(input), empty_track(input), empty_track(input)};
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
