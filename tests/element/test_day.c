/* A stream of 24 hours. Most of it is GAP buffers, which pass every counter but cost little. */
#include "harness.h"
#include "heap.h"

GST_START_TEST(a_day_brings_no_drift_and_no_growth)
{
    enum { SIZE = 8011, SPEECH_EVERY = 600 };
    const guint64 total = RATE * 24 * 3600 / SIZE + 1;
    Rig rig = rig_start(__i__);
    g_autoptr(GstBuffer) speech = make_buffer(noisy_speech(SIZE), 0);
    g_autoptr(GstBuffer) gap = make_buffer(audio_silence(SIZE), 0);
    GST_BUFFER_FLAG_SET(gap, GST_BUFFER_FLAG_GAP);
    size_t early_heap = 0;
    guint64 sent = 0;
    for (guint64 i = 0; i < total; i++) {
        gboolean talks = (total - 1 - i) % SPEECH_EVERY == 0;
        GstBuffer *input = gst_buffer_copy(talks ? speech : gap);
        GST_BUFFER_PTS(input) = i * SIZE * SAMPLE_TIME;
        g_object_set(rig.element, "post-messages", talks, NULL);
        g_autoptr(GstBuffer) output = gst_harness_push_and_pull(rig.harness, input);
        g_assert_cmpuint(GST_BUFFER_PTS(output), ==, sent * SAMPLE_TIME);
        sent += gst_buffer_get_size(output) / sizeof(float);

        for (GstMessage *frame; (frame = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT));) {
            GstClockTime time = get_time(gst_message_get_structure(frame), "timestamp");
            fail_unless(time % (16 * GST_MSECOND) == 0 &&
                        time + GST_SECOND > GST_BUFFER_PTS(output));
            gst_message_unref(frame);
        }
        if (i == total / 24)
            early_heap = heap_bytes();
    }
    fail_unless(heap_bytes() < early_heap + 50000);
    fail_unless_equals_uint64(sent + rig_finish(&rig, sent * SAMPLE_TIME).length, total * SIZE);
    rig_stop(&rig);
}
GST_END_TEST

static Suite *day_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("day", &tcase);
    ADD_FOR_EACH_METHOD(tcase, a_day_brings_no_drift_and_no_growth);
    return suite;
}

GST_CHECK_MAIN(day)
