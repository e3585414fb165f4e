#include "mode.h"

#include <math.h>

const Mode modes[MODE_COUNT] = {
    {NARROW, PDE_METHOD_CLASSIC, F32, 8000, 1, FALSE},
    {NARROW, PDE_METHOD_VOICED_ONLY, F32, 8000, 1, FALSE},
    {NARROW, PDE_METHOD_NEURAL, F32, 8000, 1, FALSE},
    {NARROW, PDE_METHOD_CLASSIC, F32, 8000, 1, TRUE},
    {NARROW, PDE_METHOD_NEURAL, F32, 8000, 1, TRUE},
    {WIDE, PDE_METHOD_NEURAL, S16, 48000, 1, TRUE},
    {WIDE, PDE_METHOD_NEURAL, F32, 44100, 2, FALSE},
    {WIDE, PDE_METHOD_CLASSIC, S16, 16000, 2, FALSE},
    {WIDE, PDE_METHOD_VOICED_ONLY, F32, 11025, 3, TRUE},
    {WIDE, PDE_METHOD_CLASSIC, F32, 96000, 1, FALSE},
    {WIDE, PDE_METHOD_CLASSIC, S16, 8000, 8, FALSE},
};

Mode mode;

gboolean mode_is_chosen(int index)
{
    const char *list = g_getenv("TEST_MODES");
    if (!list)
        return TRUE;
    g_auto(GStrv) chosen = g_strsplit(list, " ", -1);
    g_autofree char *name = g_strdup_printf("%d", index);
    return g_strv_contains((const char *const *)chosen, name);
}

size_t ms(size_t milliseconds)
{
    return milliseconds * mode.rate / 1000;
}

GstClockTime time_of(size_t count)
{
    return gst_util_uint64_scale(count, GST_SECOND, mode.rate);
}

size_t count_of(GstClockTime time)
{
    return gst_util_uint64_scale_round(time, mode.rate, GST_SECOND);
}

static size_t sample_size(void)
{
    return mode.format == F32 ? sizeof(float) : sizeof(gint16);
}

size_t count_in(GstBuffer *buffer)
{
    return gst_buffer_get_size(buffer) / sample_size() / mode.channels;
}

gboolean same_time(GstClockTime first, GstClockTime second)
{
    return MAX(first, second) - MIN(first, second) <= (GST_SECOND % mode.rate == 0 ? 0 : 2);
}

GstCaps *mode_caps(void)
{
    GstAudioInfo info;
    gst_audio_info_set_format(&info, mode.format, (gint)mode.rate, (gint)mode.channels, NULL);
    GstCaps *caps = gst_audio_info_to_caps(&info);
    if (mode.channels > 2) /* playbin cannot convert channels that have no positions */
        gst_caps_set_simple(caps, "channel-mask", GST_TYPE_BITMASK,
                            gst_audio_channel_get_fallback_mask((gint)mode.channels), NULL);
    return caps;
}

void apply_mode(GstElement *element)
{
    g_object_set(element, "method", mode.method, "low-latency", mode.low_latency, NULL);
}

static gint16 to_s16(float sample)
{
    return (gint16)fmin(fmax(rint(sample * 32768.0), -32768), 32767);
}

GstBuffer *interleave(const audio *channels, GstClockTime time)
{
    size_t count = channels[0].length;
    size_t size = count * mode.channels * sample_size();
    GstBuffer *buffer = gst_buffer_new_allocate(NULL, size, NULL);
    GstMapInfo map;
    g_assert_true(gst_buffer_map(buffer, &map, GST_MAP_WRITE));
    void *data = map.data;
    for (size_t c = 0; c < mode.channels; c++)
        for (size_t n = 0; n < count; n++) {
            if (mode.format == F32)
                ((float *)data)[n * mode.channels + c] = channels[c].at[n];
            else
                ((gint16 *)data)[n * mode.channels + c] = to_s16(channels[c].at[n]);
        }
    gst_buffer_unmap(buffer, &map);

    GST_BUFFER_PTS(buffer) = time;
    if (GST_CLOCK_TIME_IS_VALID(time))
        GST_BUFFER_DURATION(buffer) = time_of(count);
    return buffer;
}

void copy_channel(GstBuffer *buffer, size_t channel, audio samples)
{
    g_autofree void *data = NULL;
    gsize size;
    gst_buffer_extract_dup(buffer, 0, gst_buffer_get_size(buffer), &data, &size);
    for (size_t n = 0; n < samples.length; n++) {
        size_t at = n * mode.channels + channel;
        samples.at[n] =
            mode.format == F32 ? ((float *)data)[at] : (float)((gint16 *)data)[at] / 32768;
    }
}

audio extract_channel(GstBuffer *buffer, size_t channel)
{
    audio samples = audio_silence(count_in(buffer));
    copy_channel(buffer, channel, samples);
    return samples;
}

GstBuffer *make_buffer(audio samples, GstClockTime time)
{
    audio channels[MOST_CHANNELS];
    for (size_t c = 0; c < MOST_CHANNELS; c++)
        channels[c] =
            c + 1 < mode.channels ? audio_scaled(samples, -0.1 * (double)(c + 1)) : samples;
    return interleave(channels, time);
}

audio take_samples(GstBuffer *buffer)
{
    audio samples = extract_channel(buffer, mode.channels - 1);
    gst_buffer_unref(buffer);
    return samples;
}

audio quantised(audio samples)
{
    audio copy = audio_copy(samples);
    for (size_t n = 0; n < copy.length && mode.format == S16; n++)
        copy.at[n] = (float)to_s16(copy.at[n]) / 32768;
    return copy;
}

audio resampled(audio samples)
{
    if (mode.rate == RATE)
        return samples;
    GstAudioResampler *resampler =
        gst_audio_resampler_new(GST_AUDIO_RESAMPLER_METHOD_KAISER, GST_AUDIO_RESAMPLER_FLAG_NONE,
                                F32, 1, RATE, (gint)mode.rate, NULL);
    audio padded =
        audio_join(samples, audio_silence(gst_audio_resampler_get_max_latency(resampler) + 1));
    audio output = audio_silence(gst_audio_resampler_get_out_frames(resampler, padded.length));
    gst_audio_resampler_resample(resampler, (gpointer[]){padded.at}, padded.length,
                                 (gpointer[]){output.at}, output.length);
    gst_audio_resampler_free(resampler);
    return audio_slice(output, 0, samples.length * mode.rate / RATE);
}

audio noisy_speech(size_t length)
{
    static audio recording;
    if (!recording.at) {
        recording = audio_noisy(audio_talkers(), 10, 1);
        recording = audio_slice(recording, 2000, recording.length - 2000); /* the first word */
    }
    size_t needed = length * RATE / mode.rate + 100; /* so that the resampler's edge is cut off */
    audio speech = recording;
    while (speech.length < needed)
        speech = audio_join(speech, speech);
    speech = audio_slice(resampled(audio_slice(speech, 0, needed)), 0, length);
    if (mode.rate > RATE)
        speech = audio_sum(speech, audio_white_noise(length, 0.003, 2));
    return quantised(speech);
}

static pde_config *new_config(void)
{
    pde_config *config;
    g_assert_cmpint(pde_config_new((unsigned)mode.rate, &config), ==, PDE_OK);
    pde_config_set(config, PDE_PARAM_METHOD, mode.method);
    pde_config_set(config, PDE_PARAM_LOW_LATENCY, mode.low_latency);
    if (g_str_equal(mode.element, WIDE))
        pde_config_set(config, PDE_PARAM_MIN_GAIN_DB, PDE_WIDE_MIN_GAIN_DB);
    return config;
}

pde_state *new_core(void)
{
    pde_config *config = new_config();
    pde_state *core;
    g_assert_cmpint(pde_new(config, &core), ==, PDE_OK);
    pde_config_free(config);
    return core;
}

size_t core_delay(void)
{
    pde_config *config = new_config();
    size_t delay = pde_config_delay(config);
    pde_config_free(config);
    return delay;
}

audio run_core(pde_state *core, audio input)
{
    audio delayed = audio_silence(input.length + pde_delay(core));
    pde_process(core, input.at, delayed.at, input.length);
    pde_drain(core, delayed.at + input.length);
    return quantised(audio_slice(delayed, pde_delay(core), input.length));
}

audio expected_output(audio input)
{
    pde_state *core = new_core();
    audio output = run_core(core, input);
    pde_free(core);
    return output;
}

static void keep_frame(const pde_frame *frame, void *frames)
{
    g_array_append_vals(frames, frame, 1);
}

GArray *expected_frames(audio input)
{
    GArray *frames = g_array_new(FALSE, FALSE, sizeof(pde_frame));
    pde_state *core = new_core();
    pde_set_frame_callback(core, keep_frame, frames);
    run_core(core, input);
    pde_free(core);
    return frames;
}
