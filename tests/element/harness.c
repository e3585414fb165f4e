#include "harness.h"

Suite *make_suite(const char *name, TCase **tcase)
{
    GError *error = NULL;
    GstPlugin *plugin = gst_plugin_load_file(PLUGIN_PATH, &error);
    g_assert_no_error(error);
    gst_object_unref(plugin);
    g_assert_cmpfloat(pde_param_describe(PDE_PARAM_METHOD)->maximum + 1, ==, METHOD_COUNT);

    Suite *suite = suite_create(name);
    *tcase = tcase_create(name);
    tcase_set_timeout(*tcase, 300);
    suite_add_tcase(suite, *tcase);
    return suite;
}

Rig rig_start(int method)
{
    Rig rig = {.harness = gst_harness_new("pdenhance"), .bus = gst_bus_new()};
    rig.element = rig.harness->element;
    gst_element_set_bus(rig.element, rig.bus);
    g_object_set(rig.element, "method", method, NULL);
    gst_harness_set_caps_str(rig.harness, CAPS, CAPS);
    gst_segment_init(&rig.segment, GST_FORMAT_TIME);
    return rig;
}

void rig_stop(Rig *rig)
{
    gst_bus_set_flushing(rig->bus, TRUE);
    gst_harness_teardown(rig->harness);
    gst_object_unref(rig->bus);
}

GstBuffer *make_buffer(audio samples, GstClockTime time)
{
    GstBuffer *buffer = samples.length > 0
                            ? gst_buffer_new_memdup(samples.at, samples.length * sizeof(float))
                            : gst_buffer_new();
    GST_BUFFER_PTS(buffer) = time;
    if (GST_CLOCK_TIME_IS_VALID(time))
        GST_BUFFER_DURATION(buffer) = samples.length * SAMPLE_TIME;
    return buffer;
}

void rig_push_buffer(Rig *rig, GstBuffer *buffer)
{
    fail_unless_equals_int(gst_harness_push(rig->harness, buffer), GST_FLOW_OK);
}

void rig_push(Rig *rig, audio samples, size_t size, GstClockTime time)
{
    for (size_t done = 0; done < samples.length; done += size) {
        audio piece = audio_slice(samples, done, MIN(size, samples.length - done));
        rig_push_buffer(
            rig,
            make_buffer(piece, GST_CLOCK_TIME_IS_VALID(time) ? time + done * SAMPLE_TIME : time));
    }
}

void rig_event(Rig *rig, GstEvent *event)
{
    fail_unless(gst_harness_push_event(rig->harness, event));
}

void rig_segment(Rig *rig, double rate, GstClockTime start, GstClockTime stop, GstClockTime base)
{
    gst_segment_init(&rig->segment, GST_FORMAT_TIME);
    rig->segment.rate = rate;
    rig->segment.start = start;
    rig->segment.stop = stop;
    rig->segment.base = base;
    rig->segment.time = start + 7 * GST_SECOND; /* so that no two kinds of time are equal */
    rig_event(rig, gst_event_new_segment(&rig->segment));
}

void rig_flush(Rig *rig)
{
    rig_event(rig, gst_event_new_flush_start());
    rig_event(rig, gst_event_new_flush_stop(TRUE));
}

audio take_samples(GstBuffer *buffer)
{
    audio samples = audio_silence(gst_buffer_get_size(buffer) / sizeof(float));
    gst_buffer_extract(buffer, 0, samples.at, samples.length * sizeof(float));
    gst_buffer_unref(buffer);
    return samples;
}

audio rig_take(Rig *rig, GstClockTime time)
{
    g_autoptr(GArray) all = g_array_sized_new(FALSE, FALSE, sizeof(float), 1);
    for (GstBuffer *buffer; (buffer = gst_harness_try_pull(rig->harness));) {
        fail_unless_equals_uint64(GST_BUFFER_PTS(buffer), time + all->len * SAMPLE_TIME);
        fail_if(all->len > 0 && GST_BUFFER_IS_DISCONT(buffer));
        GstClockTime duration = GST_BUFFER_DURATION(buffer);
        audio samples = take_samples(buffer);
        fail_unless(samples.length > 0 && duration == samples.length * SAMPLE_TIME);
        g_array_append_vals(all, samples.at, (guint)samples.length);
    }
    return audio_copy((audio){(float *)(void *)all->data, all->len});
}

audio rig_finish(Rig *rig, GstClockTime time)
{
    rig_event(rig, gst_event_new_eos());
    return rig_take(rig, time);
}

guint64 get_time(const GstStructure *frame, const char *field)
{
    guint64 time = 0;
    fail_unless(gst_structure_get_uint64(frame, field, &time));
    return time;
}

void rig_check_messages(Rig *rig, const GstSegment *segment, GstClockTime time, size_t length)
{
    for (size_t done = 0; done < length; done += 128) {
        g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig->bus, GST_MESSAGE_ELEMENT);
        fail_unless(message && gst_message_has_name(message, "pdenhance"));
        const GstStructure *frame = gst_message_get_structure(message);
        size_t count = MIN(128, length - done);
        GstClockTime start =
            time + (segment->rate > 0 ? done : length - done - count) * SAMPLE_TIME;
        fail_unless_equals_uint64(get_time(frame, "timestamp"), start);
        fail_unless_equals_uint64(get_time(frame, "duration"), count * SAMPLE_TIME);
        fail_unless_equals_uint64(get_time(frame, "stream-time"),
                                  gst_segment_to_stream_time(segment, GST_FORMAT_TIME, start));
        fail_unless_equals_uint64(get_time(frame, "running-time"),
                                  gst_segment_to_running_time(segment, GST_FORMAT_TIME, start));
    }
}

audio noisy_speech(size_t length)
{
    audio speech = audio_noisy(audio_talkers(), 10, 1);
    speech = audio_slice(speech, 2000, speech.length - 2000); /* the first word starts here */
    while (speech.length < length)
        speech = audio_join(speech, speech);
    return audio_slice(speech, 0, length);
}
