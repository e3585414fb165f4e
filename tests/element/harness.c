#include "harness.h"

#include <math.h>

static TCase *add_case(Suite *suite, const char *name)
{
    TCase *tcase = tcase_create(name);
    tcase_set_timeout(tcase, 300);
    suite_add_tcase(suite, tcase);
    return tcase;
}

Suite *make_suite(const char *name, TCase **tcase)
{
    GError *error = NULL;
    GstPlugin *plugin = gst_plugin_load_file(PLUGIN_PATH, &error);
    g_assert_no_error(error);
    gst_object_unref(plugin);
    g_assert_cmpfloat(pde_param_describe(PDE_PARAM_METHOD)->maximum + 1, ==, METHOD_COUNT);

    Suite *suite = suite_create(name);
    *tcase = add_case(suite, "quick");
    return suite;
}

TCase *add_slow_case(Suite *suite)
{
    return add_case(suite, "slow");
}

Rig rig_start(void)
{
    Rig rig = {.harness = gst_harness_new(mode.element), .bus = gst_bus_new()};
    rig.element = rig.harness->element;
    apply_mode(rig.element);
    gst_harness_set_src_caps(rig.harness, mode_caps());
    gst_element_set_bus(rig.element, rig.bus);
    gst_segment_init(&rig.segment, GST_FORMAT_TIME);
    return rig;
}

void rig_stop(Rig *rig)
{
    gst_bus_set_flushing(rig->bus, TRUE);
    gst_harness_teardown(rig->harness);
    gst_object_unref(rig->bus);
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
            rig, make_buffer(piece, GST_CLOCK_TIME_IS_VALID(time) ? time + time_of(done) : time));
    }
}

void rig_event(Rig *rig, GstEvent *event)
{
    fail_unless(gst_harness_push_event(rig->harness, event));
}

void rig_caps(Rig *rig)
{
    g_autoptr(GstCaps) caps = mode_caps();
    rig_event(rig, gst_event_new_caps(caps));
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

audio rig_take(Rig *rig, GstClockTime time)
{
    g_autoptr(GArray) all = g_array_sized_new(FALSE, FALSE, sizeof(float), 1);
    GstClockTime end = 0;
    for (GstBuffer *buffer; (buffer = gst_harness_try_pull(rig->harness));) {
        assert_same_time(GST_BUFFER_PTS(buffer), time + time_of(all->len));
        fail_if(all->len > 0 && (GST_BUFFER_IS_DISCONT(buffer) || GST_BUFFER_PTS(buffer) != end));
        GstClockTime duration = GST_BUFFER_DURATION(buffer);
        end = GST_BUFFER_PTS(buffer) + duration;
        audio samples = take_samples(buffer);
        fail_unless(samples.length > 0 && same_time(duration, time_of(samples.length)));
        g_array_append_vals(all, samples.at, (guint)samples.length);
    }
    return audio_copy((audio){(float *)(void *)all->data, all->len});
}

audio rig_finish(Rig *rig, GstClockTime time)
{
    rig_event(rig, gst_event_new_eos());
    return rig_take(rig, time);
}

guint content_flags(GstBuffer *buffer)
{
    return GST_BUFFER_FLAGS(buffer) & ~GST_BUFFER_FLAG_TAG_MEMORY;
}

guint64 get_time(const GstStructure *frame, const char *field)
{
    guint64 time = 0;
    fail_unless(gst_structure_get_uint64(frame, field, &time));
    return time;
}

/* Checks the message of one channel's frame, `done` samples into `length`. Returns its length. */
static size_t check_message(const GstStructure *frame, const GstSegment *segment, GstClockTime time,
                            size_t done, size_t length)
{
    size_t count = count_of(get_time(frame, "duration"));
    double usual = (double)mode.rate * (mode.low_latency ? 10 : 16) / 1000;
    double rest = (double)(length - done);
    fail_unless(count > 0 && count <= length - done && fabs((double)count - MIN(usual, rest)) < 1);
    assert_same_time(get_time(frame, "duration"), time_of(count));

    GstClockTime start = get_time(frame, "timestamp");
    assert_same_time(start, time + time_of(segment->rate > 0 ? done : length - done - count));
    fail_unless_equals_uint64(get_time(frame, "stream-time"),
                              gst_segment_to_stream_time(segment, GST_FORMAT_TIME, start));
    fail_unless_equals_uint64(get_time(frame, "running-time"),
                              gst_segment_to_running_time(segment, GST_FORMAT_TIME, start));
    return count;
}

void rig_check_messages(Rig *rig, const GstSegment *segment, GstClockTime time, size_t length)
{
    for (size_t done = 0, count = 0; done < length; done += count)
        for (gint c = 0; c < (gint)mode.channels; c++) {
            g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig->bus, GST_MESSAGE_ELEMENT);
            fail_unless(message && gst_message_has_name(message, "pdenhance"));
            const GstStructure *frame = gst_message_get_structure(message);
            gint channel = -1;
            gst_structure_get_int(frame, "channel", &channel);
            fail_unless_equals_int(channel, g_str_equal(mode.element, WIDE) ? c : -1);
            count = check_message(frame, segment, time, done, length);
        }
}

void rig_check_error(Rig *rig, const char *first, const char *second)
{
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig->bus, GST_MESSAGE_ERROR);
    g_autoptr(GError) error = NULL;
    fail_unless(message != NULL);
    gst_message_parse_error(message, &error, NULL);
    fail_unless(strstr(error->message, first) && strstr(error->message, second), "%s",
                error->message);
}

audio element_output(audio input)
{
    Rig rig = rig_start();
    g_object_set(rig.element, "post-messages", FALSE, NULL);
    rig_push(&rig, input, ms(100), 0);
    audio output = rig_finish(&rig, 0);
    rig_stop(&rig);
    return output;
}
