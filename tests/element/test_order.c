/* Events, flags and reference timestamps stay with their samples. */
#include "harness.h"

#define LENGTH (10 * PACKET)
#define EPOCH (1000 * GST_SECOND)

/* Writes down each event, and how many samples came before it. */
typedef struct {
    GString *text;
    size_t samples;
} Log;

static GstPadProbeReturn write_down(GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info,
                                    gpointer user_data)
{
    Log *log = user_data;
    if (GST_IS_BUFFER(info->data))
        log->samples += count_in(info->data);
    else
        g_string_append_printf(log->text, "%s@%zu ", GST_EVENT_TYPE_NAME(info->data), log->samples);
    return GST_PAD_PROBE_OK;
}

static Rig start_with_log(Log *log)
{
    Rig rig = rig_start();
    *log = (Log){g_string_new(NULL), 0};
    gst_pad_add_probe(rig.harness->sinkpad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, write_down, log,
                      NULL);
    return rig;
}

static void check_log(Rig *rig, Log *log, const char *expected)
{
    rig_stop(rig);
    fail_unless_equals_string(log->text->str, expected);
    g_string_free(log->text, TRUE);
}

static GstEvent *new_tag(void)
{
    return gst_event_new_tag(gst_tag_list_new(GST_TAG_TITLE, "Next song", NULL));
}

static GstEvent *new_custom(GstEventType type)
{
    return gst_event_new_custom(type, gst_structure_new_empty("test"));
}

MODE_TEST(the_tail_leaves_before_the_event)
{
    Log log;
    Rig rig = start_with_log(&log);
    rig_push(&rig, noisy_speech(5000), PACKET, 0);
    rig_event(&rig, gst_event_new_gap(time_of(5000), GST_SECOND));
    rig_push(&rig, noisy_speech(10), 10, 10 * GST_SECOND);
    rig_segment(&rig, 1, 0, NO_TIME, 11 * GST_SECOND);
    rig_push(&rig, noisy_speech(10), 10, 0);
    rig_event(&rig, gst_event_new_stream_group_done(1));
    rig_event(&rig, gst_event_new_stream_start("next"));
    rig_push(&rig, noisy_speech(10), 10, 0);
    rig_event(&rig, gst_event_new_eos());
    check_log(&rig, &log,
              "gap@5000 segment@5010 stream-group-done@5020 stream-start@5020 eos@5030 ");
}

MODE_TEST(serialized_events_keep_their_place_and_change_no_sample)
{
    Log log;
    Rig rig = start_with_log(&log);
    audio input = noisy_speech(9000);
    const struct {
        size_t position;
        GstEvent *event;
    } events[] = {
        {0, new_tag()},
        {1, new_custom(GST_EVENT_CUSTOM_DOWNSTREAM)},
        {1000, new_tag()},
        {1000, new_custom(GST_EVENT_CUSTOM_DOWNSTREAM_STICKY)},
        {1007, new_custom(GST_EVENT_CUSTOM_BOTH)},
        {8999, new_tag()},
        {9000, new_custom(GST_EVENT_CUSTOM_DOWNSTREAM)},
    };
    for (size_t i = 0, done = 0; i < COUNT(events); done = events[i++].position) {
        rig_push(&rig, audio_slice(input, done, events[i].position - done), 700, time_of(done));
        rig_event(&rig, events[i].event);
    }
    assert_identical(rig_finish(&rig, 0), expected_output(input));
    check_log(&rig, &log,
              "tag@0 custom-downstream@1 tag@1000 custom-downstream-sticky@1000 custom-both@1007 "
              "tag@8999 custom-downstream@9000 eos@9000 ");
}

MODE_TEST(an_event_out_of_band_does_not_wait)
{
    Log log;
    Rig rig = start_with_log(&log);
    rig_push(&rig, noisy_speech(10), 10, 0);
    rig_event(&rig, new_custom(GST_EVENT_CUSTOM_DOWNSTREAM_OOB));
    check_log(&rig, &log, "custom-downstream-oob@0 ");
}

MODE_TEST(of_all_that_waits_only_sticky_events_survive_a_flush)
{
    Log log;
    Rig rig = start_with_log(&log);
    g_autoptr(GstCaps) clock = gst_caps_new_empty_simple("timestamp/x-ntp");
    for (size_t done = 0; done < 20; done += 10) {
        GstBuffer *buffer = make_buffer(noisy_speech(10), time_of(done));
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_MARKER | (done ? 0 : GST_BUFFER_FLAG_RESYNC));
        gst_buffer_add_reference_timestamp_meta(buffer, clock, EPOCH, NO_TIME);
        rig_push_buffer(&rig, buffer);
    }
    rig_event(&rig, new_custom(GST_EVENT_CUSTOM_DOWNSTREAM));
    rig_event(&rig, new_tag());
    rig_flush(&rig);
    rig_segment(&rig, 1, 0, NO_TIME, 0);
    rig_push(&rig, noisy_speech(30), 30, 0);
    rig_event(&rig, gst_event_new_eos());

    g_autoptr(GstBuffer) output = gst_harness_pull(rig.harness);
    fail_unless(count_in(output) == 30 && content_flags(output) == GST_BUFFER_FLAG_DISCONT);
    fail_if(gst_buffer_get_reference_timestamp_meta(output, NULL));
    check_log(&rig, &log, "segment@0 tag@0 eos@30 ");
}

/* Packet number `index` in playing order, in a segment of LENGTH samples. */
static GstBuffer *make_packet(const Rig *rig, audio input, size_t index)
{
    size_t start = rig->segment.rate > 0 ? index * PACKET : LENGTH - (index + 1) * PACKET;
    return make_buffer(audio_slice(input, start, PACKET), time_of(start));
}

MODE_TEST(a_marker_begins_the_output_of_its_samples_and_changes_none)
{
    audio input = noisy_speech(LENGTH);
    for (int rate = 1; rate >= -1; rate -= 2) {
        Rig rig = rig_start();
        rig_segment(&rig, rate, 0, time_of(LENGTH), 0);
        for (size_t i = 0; i < LENGTH / PACKET; i++) {
            GstBuffer *packet = make_packet(&rig, input, i);
            GST_BUFFER_FLAG_SET(packet, i % 3 == 0 ? GST_BUFFER_FLAG_MARKER : 0);
            rig_push_buffer(&rig, packet);
        }
        rig_event(&rig, gst_event_new_eos());

        audio heard = audio_silence(0);
        size_t markers = 0;
        for (GstBuffer *buffer; (buffer = gst_harness_try_pull(rig.harness));) {
            if (GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_MARKER))
                fail_unless_equals_uint64(heard.length, 3 * PACKET * markers++);
            audio piece = take_samples(buffer);
            heard = audio_join(heard, rate > 0 ? piece : audio_reversed(piece));
        }
        fail_unless_equals_uint64(markers, 4);
        assert_identical(heard, expected_output(rate > 0 ? input : audio_reversed(input)));
        rig_stop(&rig);
    }
}

static GstReferenceTimestampMeta *get_reference(GstBuffer *buffer, GstCaps *clock)
{
    GstReferenceTimestampMeta *meta = gst_buffer_get_reference_timestamp_meta(buffer, clock);
    fail_unless(meta != NULL);
    return meta;
}

MODE_TEST(reference_timestamps_date_the_output)
{
    g_autoptr(GstCaps) ntp = gst_caps_new_empty_simple("timestamp/x-ntp");
    g_autoptr(GstCaps) ptp = gst_caps_new_empty_simple("timestamp/x-ptp");
    audio input = noisy_speech(LENGTH);
    for (int rate = 1; rate >= -1; rate -= 2) {
        Rig rig = rig_start();
        rig_segment(&rig, rate, 5 * GST_MSECOND, time_of(LENGTH), 0); /* clips a packet */
        for (size_t i = 0; i < LENGTH / PACKET; i++) {
            GstBuffer *packet = make_packet(&rig, input, i);
            GstClockTime time = GST_BUFFER_PTS(packet);
            gst_buffer_add_reference_timestamp_meta(packet, ntp, EPOCH + time, time_of(PACKET));
            gst_buffer_add_reference_timestamp_meta(packet, ptp, 2 * EPOCH + time, NO_TIME);
            rig_push_buffer(&rig, packet);
        }
        rig_event(&rig, gst_event_new_eos());

        fail_unless(gst_harness_buffers_in_queue(rig.harness) >= 8);
        for (GstBuffer *buffer; (buffer = gst_harness_try_pull(rig.harness));) {
            fail_unless(gst_buffer_get_n_meta(buffer, GST_REFERENCE_TIMESTAMP_META_API_TYPE) == 2);
            GstClockTime time = GST_BUFFER_PTS(buffer);
            GstClockTime found = get_reference(buffer, ntp)->timestamp;
            /* Clipping moves a timestamp to the segment's edge, which may lie between samples. */
            gboolean on_a_sample = 5 * mode.rate % 1000 == 0;
            fail_unless(on_a_sample
                            ? same_time(found, EPOCH + time)
                            : ABS(GST_CLOCK_DIFF(found, EPOCH + time)) < (gint64)time_of(1));
            fail_unless_equals_uint64(get_reference(buffer, ptp)->timestamp, found + EPOCH);
            fail_unless(get_reference(buffer, ntp)->duration == GST_BUFFER_DURATION(buffer));
            fail_unless(get_reference(buffer, ptp)->duration == NO_TIME);
            gst_buffer_unref(buffer);
        }
        rig_stop(&rig);
    }
}

MODE_TEST(a_lone_reference_timestamp_reaches_just_the_output_of_its_samples)
{
    g_autoptr(GstCaps) clock = gst_caps_new_empty_simple("timestamp/x-ntp");
    Rig rig = rig_start();
    rig_push(&rig, noisy_speech(LENGTH), PACKET, 0);
    GstBuffer *dated = make_buffer(noisy_speech(1), time_of(LENGTH));
    gst_buffer_add_reference_timestamp_meta(dated, clock, EPOCH + time_of(LENGTH), NO_TIME);
    rig_push_buffer(&rig, dated);
    rig_push(&rig, noisy_speech(LENGTH), PACKET, time_of(LENGTH + 1));

    size_t done = 0;
    for (GstBuffer *buffer; (buffer = gst_harness_try_pull(rig.harness));) {
        if (done <= LENGTH && LENGTH < done + count_in(buffer))
            assert_same_time(get_reference(buffer, clock)->timestamp, EPOCH + time_of(done));
        else
            fail_if(gst_buffer_get_reference_timestamp_meta(buffer, NULL));
        done += take_samples(buffer).length;
    }
    fail_unless(done > LENGTH);
    rig_stop(&rig);
}

static Suite *order_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("order", &tcase);
    ADD_FOR_EACH_MODE(tcase, the_tail_leaves_before_the_event);
    ADD_FOR_EACH_MODE(tcase, serialized_events_keep_their_place_and_change_no_sample);
    ADD_FOR_EACH_MODE(tcase, an_event_out_of_band_does_not_wait);
    ADD_FOR_EACH_MODE(tcase, of_all_that_waits_only_sticky_events_survive_a_flush);
    ADD_FOR_EACH_MODE(tcase, a_marker_begins_the_output_of_its_samples_and_changes_none);
    ADD_FOR_EACH_MODE(tcase, reference_timestamps_date_the_output);
    ADD_FOR_EACH_MODE(tcase, a_lone_reference_timestamp_reaches_just_the_output_of_its_samples);
    return suite;
}

GST_CHECK_MAIN(order)
