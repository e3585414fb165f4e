#include "contenders.h"

#include <gmodule.h>
#include <gst/audio/audio.h>
#include <gst/check/gstharness.h>
#include <speex/speex_preprocess.h>
#include <speex/speex_resampler.h>

static void process_speex(void *state, packet input)
{
    int16_t copy[LARGEST_PACKET];
    memcpy(copy, input.pcm, input.length * sizeof *copy);
    speex_preprocess_run(state, copy);
}

static void destroy_speex(void *state)
{
    speex_preprocess_state_destroy(state);
}

contender make_speex(size_t rate)
{
    return (contender){speex_preprocess_state_init((int)rate / PACKETS_PER_SECOND, (int)rate),
                       process_speex, destroy_speex, rate};
}

typedef struct {
    void *(*create)(void *model);
    float (*process)(void *state, float *output, const float *input);
    void (*destroy)(void *state);
    void *state;
    SpeexResamplerState *up;
    SpeexResamplerState *down;
} Rnnoise;

static void process_rnnoise(void *state, packet input)
{
    enum { FRAME = 480, PACKET = RATE / PACKETS_PER_SECOND };
    Rnnoise *rnnoise = state;
    float narrow[PACKET];
    float wide[2 * FRAME];
    spx_uint32_t narrow_count = PACKET;
    spx_uint32_t wide_count = 2 * FRAME;
    for (int n = 0; n < PACKET; n++)
        narrow[n] = input.pcm[n];
    speex_resampler_process_float(rnnoise->up, 0, narrow, &narrow_count, wide, &wide_count);
    rnnoise->process(rnnoise->state, wide, wide);
    rnnoise->process(rnnoise->state, wide + FRAME, wide + FRAME);
    speex_resampler_process_float(rnnoise->down, 0, wide, &wide_count, narrow, &narrow_count);
}

static void destroy_rnnoise(void *state)
{
    Rnnoise *rnnoise = state;
    rnnoise->destroy(rnnoise->state);
    speex_resampler_destroy(rnnoise->up);
    speex_resampler_destroy(rnnoise->down);
    g_free(rnnoise);
}

contender make_rnnoise(void)
{
    const char *name = g_getenv("RNNOISE_LIBRARY");
    GModule *library = g_module_open(name ? name : "librnnoise.so.0", G_MODULE_BIND_LOCAL);
    Rnnoise found = {0};
    if (!library || !g_module_symbol(library, "rnnoise_create", (gpointer *)&found.create) ||
        !g_module_symbol(library, "rnnoise_process_frame", (gpointer *)&found.process) ||
        !g_module_symbol(library, "rnnoise_destroy", (gpointer *)&found.destroy))
        return (contender){0};
    found.state = found.create(NULL);
    found.up = speex_resampler_init(1, RATE, 48000, SPEEX_RESAMPLER_QUALITY_VOIP, NULL);
    found.down = speex_resampler_init(1, 48000, RATE, SPEEX_RESAMPLER_QUALITY_VOIP, NULL);
    return (contender){g_memdup2(&found, sizeof found), process_rnnoise, destroy_rnnoise, RATE};
}

static void process_core(void *state, packet input)
{
    float output[LARGEST_PACKET];
    pde_process(state, input.samples, output, input.length);
}

static void destroy_core(void *state)
{
    pde_free(state);
}

contender make_core(pde_method method, size_t rate)
{
    return (contender){new_state(SETTINGS({PDE_PARAM_METHOD, method}, {SAMPLE_RATE, (double)rate})),
                       process_core, destroy_core, rate};
}

typedef struct {
    GstHarness *harness;
    GstBus *bus;
    GstClockTime time;
    bool pcm;
} Element;

static void process_element(void *state, packet input)
{
    Element *element = state;
    GstBuffer *buffer =
        element->pcm ? gst_buffer_new_memdup(input.pcm, input.length * sizeof *input.pcm)
                     : gst_buffer_new_memdup(input.samples, input.length * sizeof *input.samples);
    GST_BUFFER_PTS(buffer) = element->time;
    element->time += GST_SECOND / PACKETS_PER_SECOND;
    GstFlowReturn flow = gst_harness_push(element->harness, buffer);
    g_assert_cmpint(flow, ==, GST_FLOW_OK);
    for (GstMessage *message; (message = gst_bus_pop(element->bus));)
        gst_message_unref(message);
}

static void destroy_element(void *state)
{
    Element *element = state;
    gst_bus_set_flushing(element->bus, TRUE);
    gst_harness_teardown(element->harness);
    gst_object_unref(element->bus);
    g_free(element);
}

contender make_element(const char *description, size_t rate, bool pcm)
{
    g_autoptr(GstElement) made =
        gst_parse_launch_full(description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
    if (!made)
        return (contender){0};
    gst_object_ref_sink(made);
    Element element = {gst_harness_new_with_element(made, "sink", "src"), gst_bus_new(), 0, pcm};
    gst_element_set_bus(made, element.bus);
    gst_harness_set_drop_buffers(element.harness, TRUE);
    GstAudioInfo info;
    gst_audio_info_set_format(&info, pcm ? GST_AUDIO_FORMAT_S16 : GST_AUDIO_FORMAT_F32, (int)rate,
                              1, NULL);
    gst_harness_set_src_caps(element.harness, gst_audio_info_to_caps(&info));
    return (contender){g_memdup2(&element, sizeof element), process_element, destroy_element, rate};
}
