/* Lengths, timestamps and latency. */
#include "gstpdenhancetimeline.h"
#include "harness.h"

#include <math.h>

#define START (3 * GST_SECOND + 17 * GST_SECOND / RATE)

static void check_mixed_sizes(size_t largest)
{
    const size_t sizes[] = {0, 1, 40, 160, 1000, 1, 0, largest, 40};
    audio input = noisy_speech(largest + 20000);
    Rig rig = rig_start();
    size_t done = 0;
    for (size_t i = 0; done < input.length; i++) {
        size_t size = MIN(sizes[i % COUNT(sizes)], input.length - done);
        rig_push_buffer(&rig, make_buffer(audio_slice(input, done, size), time_of(done)));
        done += size;
    }
    audio expected = expected_output(input);
    assert_identical(rig_finish(&rig, 0), expected);
    rig_check_messages(&rig, &rig.segment, 0, input.length);
    rig_stop(&rig);
}

MODE_TEST(a_huge_buffer_gives_the_same_bytes)
{
    check_mixed_sizes(1000000);
}

MODE_TEST(any_buffer_sizes_give_the_same_bytes)
{
    static const size_t sizes[] = {1, 40, 160, 1000};
    check_mixed_sizes(10000);
    audio input = noisy_speech(3000 + core_delay());
    for (size_t i = 0; i < COUNT(sizes); i++) {
        Rig rig = rig_start();
        rig_push(&rig, input, sizes[i], 0);
        assert_identical(rig_finish(&rig, 0), expected_output(input));
        rig_stop(&rig);
    }
}

MODE_TEST(short_streams_keep_their_length_and_time)
{
    const size_t lengths[] = {1, ms(16) - 1, ms(16) + 1, 8001};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        audio input = quantised(audio_white_noise(lengths[i], 0.1, i));
        Rig rig = rig_start();
        rig_push(&rig, input, PACKET, START);
        audio output = rig_finish(&rig, START);
        fail_unless_equals_uint64(output.length, input.length);
        fail_unless(audio_lag(input, output, 400) == 0);
        rig_check_messages(&rig, &rig.segment, START, input.length);
        fail_if(gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT));
        rig_stop(&rig);
    }
}

MODE_TEST(buffers_without_timestamps_follow_on)
{
    audio input = noisy_speech(25 * PACKET);
    for (int first_has_one = 0; first_has_one <= 1; first_has_one++) {
        Rig rig = rig_start();
        rig_push(&rig, audio_slice(input, 0, PACKET), PACKET, first_has_one ? START : NO_TIME);
        rig_push(&rig, audio_slice(input, PACKET, 24 * PACKET), PACKET, NO_TIME);
        assert_identical(rig_finish(&rig, first_has_one * START), expected_output(input));
        rig_check_messages(&rig, &rig.segment, first_has_one * START, input.length);
        rig_stop(&rig);
    }
}

/* Checks that the latency query gives the longest hold, and returns it. */
static GstClockTime check_latency(Rig *rig)
{
    audio input = noisy_speech(core_delay() + ms(35));
    size_t sent = 0;
    size_t longest = 0;
    for (size_t n = 0; n < input.length; n++) {
        rig_push(rig, audio_slice(input, n, 1), 1, time_of(n));
        size_t count = rig_take(rig, time_of(sent)).length;
        longest = count > 0 ? MAX(longest, n - sent) : longest;
        sent += count;
    }
    GstClockTime latency = gst_harness_query_latency(rig->harness);
    fail_unless_equals_uint64(latency, time_of(longest));
    return latency;
}

MODE_TEST(reported_latency_is_the_longest_hold)
{
    Rig rig = rig_start();
    GstClockTime latency = check_latency(&rig);
    fail_unless_equals_uint64(latency, time_of(core_delay()));
    fail_unless(latency <= (mode.low_latency ? 20 : 48) * GST_MSECOND);
    if (mode.rate == RATE && !mode.low_latency)
        fail_unless_equals_uint64(latency, 47875 * GST_USECOND);
    rig_stop(&rig);
}

MODE_TEST(the_group_delay_counts_unless_the_latency_is_low)
{
    GstClockTime previous = time_of(core_delay());
    for (int group_delay = 12; group_delay >= 4; group_delay -= 4) {
        Rig rig = rig_start();
        g_object_set(rig.element, "group-delay-ms", (double)group_delay, NULL);
        g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_LATENCY);
        fail_unless((message == NULL) == mode.low_latency);
        GstClockTime latency = check_latency(&rig);
        fail_unless(mode.low_latency ? latency == previous : latency < previous);
        previous = latency;
        rig_stop(&rig);
    }
}

MODE_TEST(latency_is_known_before_caps)
{
    GstHarness *harness = gst_harness_new(mode.element);
    apply_mode(harness->element);
    gst_harness_set_upstream_latency(harness, GST_SECOND);
    mode.rate = RATE;
    fail_unless_equals_uint64(gst_harness_query_latency(harness),
                              GST_SECOND + time_of(core_delay()));
    gst_harness_teardown(harness);
}

MODE_TEST(steady_input_gives_steady_output_despite_jitter)
{
    random_source random = {1};
    audio input = noisy_speech(100 * PACKET);
    Rig rig = rig_start();
    size_t sent = 0;
    for (size_t done = 0; done < input.length; done += PACKET) {
        GstClockTime jitter = done ? random_below(&random, 20 * GST_MSECOND) : 10 * GST_MSECOND;
        rig_push(&rig, audio_slice(input, done, PACKET), PACKET, time_of(done) + jitter);
        fail_unless(gst_harness_buffers_in_queue(rig.harness) <= 1);
        sent += rig_take(&rig, time_of(sent) + 10 * GST_MSECOND).length;
        fail_unless_equals_uint64(sent, MAX(done + PACKET, core_delay()) - core_delay());
    }
    rig_stop(&rig);
}

/* Past 2^32 samples, which is six days at 8 kHz and half a day at 96 kHz. */
MODE_TEST(the_timeline_neither_drifts_nor_wraps)
{
    enum { SIZE = 800021 };
    GstPdEnhanceTimeline timeline;
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_pd_enhance_timeline_init(&timeline);
    GstAudioInfo info;
    g_autoptr(GstCaps) caps = mode_caps();
    fail_unless(gst_audio_info_from_caps(&info, caps));
    gst_pd_enhance_timeline_set_format(&timeline, &info);
    g_autoptr(GstBuffer) buffer = make_buffer(audio_silence(SIZE), START);
    GST_BUFFER_OFFSET(buffer) = 5;
    gst_pd_enhance_timeline_begin(&timeline, buffer, &segment);
    for (guint64 done = 0; done < (guint64)1 << 33; done += SIZE) {
        gst_pd_enhance_timeline_stamp(&timeline, buffer);
        fail_unless(GST_BUFFER_PTS(buffer) == START + time_of(done) &&
                    GST_BUFFER_OFFSET(buffer) == 5 + done);
        timeline.received += SIZE;
        GST_BUFFER_PTS(buffer) += GST_BUFFER_DURATION(buffer);
        GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_DISCONT);
        fail_unless(gst_pd_enhance_timeline_continues(&timeline, buffer));
    }
    gst_pd_enhance_timeline_clear(&timeline);
}

static void check_fields(const GstStructure *fields, const pde_frame *expected)
{
    gboolean voiced;
    pde_frame found;
    fail_unless(gst_structure_get(fields, "voiced", G_TYPE_BOOLEAN, &voiced, "p0", G_TYPE_DOUBLE,
                                  &found.p0, "f0", G_TYPE_DOUBLE, &found.f0, "periodicity",
                                  G_TYPE_DOUBLE, &found.periodicity, "snr", G_TYPE_DOUBLE,
                                  &found.snr, "speech-probability", G_TYPE_DOUBLE,
                                  &found.speech_probability, NULL));
    fail_unless(voiced ? fabs(found.p0 * found.f0 - 1) < 1e-9 : found.p0 == 0 && found.f0 == 0);
    fail_unless(found.f0 == expected->f0 && found.periodicity == expected->periodicity);
    fail_unless(found.snr == expected->snr);
    fail_unless(found.speech_probability == expected->speech_probability);
}

MODE_TEST(messages_carry_the_cores_results)
{
    audio input = noisy_speech(mode.rate);
    g_autoptr(GArray) expected = expected_frames(input);
    Rig rig = rig_start();
    rig_push(&rig, input, PACKET, 0);
    rig_finish(&rig, 0);
    gboolean any_voiced = FALSE;
    for (size_t i = 0; i < expected->len * mode.channels; i++) {
        g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT);
        const pde_frame *frame = &g_array_index(expected, pde_frame, i / mode.channels);
        if (i % mode.channels == mode.channels - 1)
            check_fields(gst_message_get_structure(message), frame);
        any_voiced |= frame->voiced;
    }
    fail_unless(any_voiced);
    rig_stop(&rig);
}

static Suite *time_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("time", &tcase);
    ADD_FOR_EACH_MODE(tcase, any_buffer_sizes_give_the_same_bytes);
    ADD_FOR_EACH_MODE(tcase, short_streams_keep_their_length_and_time);
    ADD_FOR_EACH_MODE(tcase, buffers_without_timestamps_follow_on);
    ADD_FOR_EACH_MODE(tcase, reported_latency_is_the_longest_hold);
    ADD_FOR_EACH_MODE(tcase, the_group_delay_counts_unless_the_latency_is_low);
    ADD_FOR_EACH_MODE(tcase, latency_is_known_before_caps);
    ADD_FOR_EACH_MODE(tcase, steady_input_gives_steady_output_despite_jitter);
    ADD_FOR_EACH_MODE(tcase, messages_carry_the_cores_results);
    ADD_FOR_EACH_MODE(tcase, the_timeline_neither_drifts_nor_wraps);
    ADD_FOR_EACH_MODE(add_slow_case(suite), a_huge_buffer_gives_the_same_bytes);
    return suite;
}

GST_CHECK_MAIN(time)
