/* Lengths, timestamps and latency. */
#include "gstpdenhancetimeline.h"
#include "harness.h"

#include <math.h>

#define START (3 * GST_SECOND + 17 * SAMPLE_TIME)

GST_START_TEST(any_buffer_sizes_give_the_same_bytes)
{
    static const size_t sizes[] = {0, 1, 40, 160, 1000, 1, 0, 1000000, 40};
    audio input = noisy_speech(1020000);
    Rig rig = rig_start(__i__);
    size_t done = 0;
    for (size_t i = 0; done < input.length; i++) {
        size_t size = MIN(sizes[i % COUNT(sizes)], input.length - done);
        rig_push_buffer(&rig, make_buffer(audio_slice(input, done, size), done * SAMPLE_TIME));
        done += size;
    }
    audio expected = enhance(input, METHOD(__i__)).output;
    assert_identical(rig_finish(&rig, 0), expected);
    rig_check_messages(&rig, &rig.segment, 0, input.length);
    rig_stop(&rig);

    input = audio_slice(input, 0, 3000);
    for (size_t i = 1; i <= 4; i++) {
        rig = rig_start(__i__);
        rig_push(&rig, input, sizes[i], 0);
        assert_identical(rig_finish(&rig, 0), enhance(input, METHOD(__i__)).output);
        rig_stop(&rig);
    }
}
GST_END_TEST

GST_START_TEST(short_streams_keep_their_length_and_time)
{
    static const size_t lengths[] = {1, 127, 129, 8001};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        audio input = audio_white_noise(lengths[i], 0.1, i);
        Rig rig = rig_start(__i__);
        rig_push(&rig, input, 160, START);
        audio output = rig_finish(&rig, START);
        fail_unless_equals_uint64(output.length, input.length);
        fail_unless(audio_lag(input, output, 400) == 0);
        rig_check_messages(&rig, &rig.segment, START, input.length);
        fail_if(gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT));
        rig_stop(&rig);
    }
}
GST_END_TEST

GST_START_TEST(buffers_without_timestamps_follow_on)
{
    audio input = noisy_speech(4000);
    for (int first_has_one = 0; first_has_one <= 1; first_has_one++) {
        Rig rig = rig_start(__i__);
        rig_push(&rig, audio_slice(input, 0, 160), 160,
                 first_has_one ? START : GST_CLOCK_TIME_NONE);
        rig_push(&rig, audio_slice(input, 160, 3840), 160, GST_CLOCK_TIME_NONE);
        assert_identical(rig_finish(&rig, first_has_one * START),
                         enhance(input, METHOD(__i__)).output);
        rig_check_messages(&rig, &rig.segment, first_has_one * START, input.length);
        rig_stop(&rig);
    }
}
GST_END_TEST

GST_START_TEST(reported_latency_is_the_longest_hold)
{
    GstClockTime previous = 48 * GST_MSECOND + 1;
    for (int ms = 16; ms >= 4; ms -= 4) {
        Rig rig = rig_start(__i__);
        g_object_set(rig.element, "group-delay-ms", (double)ms, NULL);
        g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_LATENCY);
        fail_unless((message != NULL) == (ms != 16));

        audio input = noisy_speech(1000);
        size_t sent = 0;
        size_t longest = 0;
        for (size_t n = 0; n < input.length; n++) {
            rig_push(&rig, audio_slice(input, n, 1), 1, n * SAMPLE_TIME);
            size_t count = rig_take(&rig, sent * SAMPLE_TIME).length;
            longest = count > 0 ? MAX(longest, n - sent) : longest;
            sent += count;
        }
        GstClockTime latency = gst_harness_query_latency(rig.harness);
        fail_unless_equals_uint64(latency, longest * SAMPLE_TIME);
        fail_unless(latency < previous);
        previous = latency;
        rig_stop(&rig);
    }
}
GST_END_TEST

GST_START_TEST(latency_is_known_before_caps)
{
    GstHarness *harness = gst_harness_new("pdenhance");
    g_object_set(harness->element, "method", __i__, NULL);
    gst_harness_set_upstream_latency(harness, GST_SECOND);
    fail_unless_equals_uint64(gst_harness_query_latency(harness), GST_SECOND + DELAY * SAMPLE_TIME);
    gst_harness_teardown(harness);
}
GST_END_TEST

GST_START_TEST(steady_input_gives_steady_output_despite_jitter)
{
    random_source random = {1};
    audio input = noisy_speech(2 * RATE);
    Rig rig = rig_start(__i__);
    size_t sent = 0;
    for (size_t done = 0; done < input.length; done += 160) {
        GstClockTime jitter = done ? random_below(&random, 20 * GST_MSECOND) : 10 * GST_MSECOND;
        rig_push(&rig, audio_slice(input, done, 160), 160, done * SAMPLE_TIME + jitter);
        fail_unless(gst_harness_buffers_in_queue(rig.harness) <= 1);
        sent += rig_take(&rig, sent * SAMPLE_TIME + 10 * GST_MSECOND).length;
        fail_unless_equals_uint64(sent, MAX(done + 160, DELAY) - DELAY);
    }
    rig_stop(&rig);
}
GST_END_TEST

/* Past 2^32 samples, which is six days. */
GST_START_TEST(the_timeline_neither_drifts_nor_wraps)
{
    enum { SIZE = 80021 };
    GstPdEnhanceTimeline timeline;
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_pd_enhance_timeline_init(&timeline);
    GstAudioInfo info;
    gst_audio_info_set_format(&info, GST_AUDIO_FORMAT_F32, RATE, 1, NULL);
    gst_pd_enhance_timeline_set_format(&timeline, &info);
    g_autoptr(GstBuffer) buffer = make_buffer(audio_silence(SIZE), START);
    GST_BUFFER_OFFSET(buffer) = 5;
    gst_pd_enhance_timeline_begin(&timeline, buffer, &segment);
    for (guint64 done = 0; done < (guint64)1 << 33; done += SIZE) {
        gst_pd_enhance_timeline_stamp(&timeline, buffer);
        fail_unless(GST_BUFFER_PTS(buffer) == START + done * 125000 &&
                    GST_BUFFER_OFFSET(buffer) == 5 + done);
        timeline.received += SIZE;
        GST_BUFFER_PTS(buffer) += GST_BUFFER_DURATION(buffer);
        GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_DISCONT);
        fail_unless(gst_pd_enhance_timeline_continues(&timeline, buffer));
    }
    gst_pd_enhance_timeline_clear(&timeline);
}
GST_END_TEST

GST_START_TEST(messages_carry_the_cores_results)
{
    audio input = noisy_speech(RATE);
    enhanced expected = enhance(input, METHOD(__i__));
    fail_unless(audio_energy(expected.f0) > 0);
    Rig rig = rig_start(__i__);
    rig_push(&rig, input, 160, 0);
    rig_finish(&rig, 0);
    for (size_t i = 0; i < expected.f0.length; i++) {
        g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT);
        gboolean voiced;
        double value[4];
        fail_unless(gst_structure_get(gst_message_get_structure(message), "voiced", G_TYPE_BOOLEAN,
                                      &voiced, "p0", G_TYPE_DOUBLE, &value[0], "f0", G_TYPE_DOUBLE,
                                      &value[1], "periodicity", G_TYPE_DOUBLE, &value[2], "snr",
                                      G_TYPE_DOUBLE, &value[3], NULL));
        fail_unless(voiced ? fabs(value[0] * value[1] - 1) < 1e-9 : value[0] == 0 && value[1] == 0);
        fail_unless((float)value[1] == expected.f0.at[i]);
        fail_unless(value[2] == expected.periodicity.at[i] && value[3] == expected.snr.at[i]);
    }
    rig_stop(&rig);
}
GST_END_TEST

static Suite *time_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("time", &tcase);
    ADD_FOR_EACH_METHOD(tcase, any_buffer_sizes_give_the_same_bytes);
    ADD_FOR_EACH_METHOD(tcase, short_streams_keep_their_length_and_time);
    ADD_FOR_EACH_METHOD(tcase, buffers_without_timestamps_follow_on);
    ADD_FOR_EACH_METHOD(tcase, reported_latency_is_the_longest_hold);
    ADD_FOR_EACH_METHOD(tcase, latency_is_known_before_caps);
    ADD_FOR_EACH_METHOD(tcase, steady_input_gives_steady_output_despite_jitter);
    ADD_FOR_EACH_METHOD(tcase, messages_carry_the_cores_results);
    tcase_add_test(tcase, the_timeline_neither_drifts_nor_wraps);
    return suite;
}

GST_CHECK_MAIN(time)
