#include "pipeline.h"

#include <gst/app/gstappsrc.h>
#include <gst/base/gstbasesink.h>

static char *fill_in_mode(const char *description)
{
    g_autoptr(GstCaps) caps = mode_caps();
    g_autofree char *caps_text = gst_caps_to_string(caps);
    g_autofree char *enhancer =
        g_strdup_printf("%s method=%d low-latency=%d", mode.element, mode.method, mode.low_latency);
    GString *text = g_string_new(description);
    g_string_replace(text, "$CAPS", caps_text, 0);
    g_string_replace(text, "$ENHANCER", enhancer, 0);
    return g_string_free(text, FALSE);
}

GstElement *launch_bin(const char *description)
{
    g_autofree char *line = fill_in_mode(description);
    GError *error = NULL;
    GstElement *bin = gst_parse_bin_from_description(line, TRUE, &error);
    g_assert_no_error(error);
    return bin;
}

GstElement *launch(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *description = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *line = fill_in_mode(description);
    GError *error = NULL;
    GstElement *pipeline = gst_parse_launch(line, &error);
    g_assert_no_error(error);
    return pipeline;
}

void stop(GstElement *pipeline)
{
    gst_element_set_state(pipeline, GST_STATE_NULL);
    gst_object_unref(pipeline);
}

GstElement *find(GstElement *pipeline, const char *name)
{
    GstElement *element = gst_bin_get_by_name(GST_BIN(pipeline), name);
    gst_object_unref(element);
    return element;
}

void play_to_the_end(GstElement *pipeline)
{
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    gst_message_unref(wait_for(pipeline, GST_MESSAGE_EOS));
}

void feed(GstElement *pipeline, audio samples)
{
    GstAppSrc *source = GST_APP_SRC(find(pipeline, "source"));
    for (size_t done = 0; done < samples.length; done += PACKET) {
        audio piece = audio_slice(samples, done, MIN(PACKET, samples.length - done));
        fail_unless(gst_app_src_push_buffer(source, make_buffer(piece, time_of(done))) ==
                    GST_FLOW_OK);
    }
    gst_app_src_end_of_stream(source);
}

static void on_handoff(GstElement *element, GstBuffer *buffer, GstPad *pad G_GNUC_UNUSED,
                       Recording *recording)
{
    GstBaseSink *sink = GST_BASE_SINK(element);
    GstClockTime time =
        gst_segment_to_running_time(&sink->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
    size_t start = count_of(time);
    size_t count = count_in(buffer);
    copy_channel(buffer, mode.channels - 1, audio_slice(recording->samples, start, count));
    recording->received += count;
    g_atomic_int_set(&recording->end, (gint)(start + count));
}

void record(GstElement *sink, Recording *recording, size_t capacity)
{
    *recording = (Recording){.samples = audio_silence(capacity)};
    g_signal_connect(sink, "handoff", G_CALLBACK(on_handoff), recording);
}

GstMessage *wait_for(GstElement *pipeline, GstMessageType type)
{
    GstMessage *message = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), 60 * GST_SECOND,
                                                     type | GST_MESSAGE_ERROR);
    fail_unless(message != NULL);
    if (!(GST_MESSAGE_TYPE(message) & type)) {
        GError *error = NULL;
        gst_message_parse_error(message, &error, NULL);
        g_assert_no_error(error);
    }
    return message;
}
