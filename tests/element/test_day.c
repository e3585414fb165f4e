/* A stream of 24 hours. Most of it is GAP buffers, which pass every counter but cost little. */
#include "harness.h"
#include "heap.h"

static void check_no_drift_and_no_growth(guint64 minutes)
{
    enum { SIZE = 8011, SPEECH_EVERY = 600 };
    const guint64 total = mode.rate * 60 * minutes / SIZE + 1;
    Rig rig = rig_start();
    g_autoptr(GstBuffer) speech = make_buffer(noisy_speech(SIZE), 0);
    g_autoptr(GstBuffer) gap = make_buffer(audio_silence(SIZE), 0);
    GST_BUFFER_FLAG_SET(gap, GST_BUFFER_FLAG_GAP);
    g_autoptr(GstCaps) clock = gst_caps_new_empty_simple("timestamp/x-ntp");
    size_t early_heap = 0;
    guint64 sent = 0;
    for (guint64 i = 0; i < total; i++) {
        gboolean talks = (total - 1 - i) % SPEECH_EVERY == 0;
        GstBuffer *input = gst_buffer_copy(talks ? speech : gap);
        GST_BUFFER_PTS(input) = time_of(i * SIZE);
        gst_buffer_add_reference_timestamp_meta(input, clock, GST_BUFFER_PTS(input), NO_TIME);
        g_object_set(rig.element, "post-messages", talks, NULL);
        g_autoptr(GstBuffer) output = gst_harness_push_and_pull(rig.harness, input);
        g_assert_cmpuint(GST_BUFFER_PTS(output), ==, time_of(sent));
        sent += count_in(output);

        for (GstMessage *frame; (frame = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT));) {
            GstClockTime time = get_time(gst_message_get_structure(frame), "timestamp");
            GstClockTime period = (mode.low_latency ? 10 : 16) * GST_MSECOND;
            GstClockTime off_grid = time % period;
            fail_unless(MIN(off_grid, period - off_grid) < time_of(1) &&
                        time + GST_SECOND > GST_BUFFER_PTS(output));
            gst_message_unref(frame);
        }
        if (i == total / 24)
            early_heap = heap_bytes();
    }
    fail_unless(heap_bytes() < early_heap + 50000);
    fail_unless_equals_uint64(sent + rig_finish(&rig, time_of(sent)).length, total * SIZE);
    rig_stop(&rig);
}

MODE_TEST(a_day_brings_no_drift_and_no_growth)
{
    check_no_drift_and_no_growth((guint64)24 * 60);
}

MODE_TEST(nor_does_an_hour_in_any_mode)
{
    check_no_drift_and_no_growth(60);
}

static Suite *day_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("day", &tcase);
    TCase *slow = add_slow_case(suite);
    tcase_add_loop_test(tcase, a_day_brings_no_drift_and_no_growth, 0, 1);
    tcase_add_loop_test(slow, a_day_brings_no_drift_and_no_growth, 1, METHOD_COUNT);
    tcase_add_loop_test(slow, nor_does_an_hour_in_any_mode, METHOD_COUNT, MODE_COUNT);
    return suite;
}

GST_CHECK_MAIN(day)
