/* Seeks, gaps, breaks and restarts. */
#include "harness.h"

#define LENGTH ms(505)
#define SPAN time_of(LENGTH)
#define LATER (10 * GST_SECOND)

static Rig start_with_audio(void)
{
    Rig rig = rig_start();
    rig_push(&rig, noisy_speech(LENGTH), PACKET, 0);
    return rig;
}

/* Checks that all of start_with_audio()'s samples and messages have come out. */
static void check_drained(Rig *rig)
{
    GstSegment first;
    gst_segment_init(&first, GST_FORMAT_TIME);
    assert_identical(rig_take(rig, 0), expected_output(noisy_speech(LENGTH)));
    rig_check_messages(rig, &first, 0, LENGTH);
}

/* Plays the same audio again at `time` to the end, and checks whether anything was remembered. */
static void check_second_run(Rig *rig, GstClockTime time, gboolean afresh)
{
    audio input = noisy_speech(LENGTH);
    pde_state *core = new_core();
    if (!afresh)
        run_core(core, input);
    rig_push(rig, input, PACKET, time);
    assert_identical(rig_finish(rig, time), run_core(core, input));
    rig_check_messages(rig, &rig->segment, time, LENGTH);
    pde_free(core);
    rig_stop(rig);
}

static void discard_output(Rig *rig)
{
    fail_unless_equals_uint64(rig_take(rig, 0).length, LENGTH - core_delay());
    gst_bus_set_flushing(rig->bus, TRUE);
    gst_bus_set_flushing(rig->bus, FALSE);
}

MODE_TEST(a_flush_leaves_no_trace)
{
    Rig rig = start_with_audio();
    discard_output(&rig);
    rig_flush(&rig);
    rig_segment(&rig, 1, LATER, NO_TIME, 0);
    check_second_run(&rig, LATER, TRUE);
}

MODE_TEST(going_to_ready_leaves_no_trace)
{
    Rig rig = start_with_audio();
    gst_element_set_state(rig.element, GST_STATE_READY);
    discard_output(&rig);
    gst_element_set_state(rig.element, GST_STATE_PLAYING);
    rig_event(&rig, gst_event_new_stream_start("again"));
    gst_harness_set_src_caps(rig.harness, mode_caps());
    check_second_run(&rig, 0, TRUE);
}

MODE_TEST(a_new_stream_starts_afresh)
{
    for (int after_eos = 0; after_eos <= 1; after_eos++) {
        Rig rig = start_with_audio();
        if (after_eos)
            rig_event(&rig, gst_event_new_eos());
        rig_event(&rig, gst_event_new_stream_start("second"));
        check_drained(&rig);
        rig_segment(&rig, 1, 0, NO_TIME, SPAN);
        check_second_run(&rig, 0, TRUE);
    }
}

MODE_TEST(a_new_segment_drains_at_any_rate)
{
    static const double rates[] = {1, 2, 0.5};
    for (size_t i = 0; i < COUNT(rates); i++) {
        Rig rig = start_with_audio();
        rig_segment(&rig, rates[i], LATER, NO_TIME, SPAN);
        check_drained(&rig);
        check_second_run(&rig, LATER, FALSE);
    }
}

MODE_TEST(a_segment_loop_loses_nothing)
{
    Rig rig = start_with_audio();
    rig_event(&rig, gst_event_new_segment_done(GST_FORMAT_TIME, SPAN));
    check_drained(&rig);
    rig_segment(&rig, 1, 0, SPAN, SPAN);
    check_second_run(&rig, 0, FALSE);
}

MODE_TEST(a_gap_event_drains_and_keeps_the_estimate)
{
    Rig rig = start_with_audio();
    rig_event(&rig, gst_event_new_gap(SPAN, 20 * GST_MSECOND));
    check_drained(&rig);
    check_second_run(&rig, SPAN + 20 * GST_MSECOND, FALSE);
}

MODE_TEST(the_end_of_a_stream_group_drains)
{
    Rig rig = start_with_audio();
    rig_event(&rig, gst_event_new_stream_group_done(1));
    check_drained(&rig);
    rig_stop(&rig);
}

MODE_TEST(a_drain_query_drains_and_keeps_the_estimate)
{
    Rig rig = start_with_audio();
    g_autoptr(GstQuery) query = gst_query_new_drain();
    gst_pad_peer_query(rig.harness->srcpad, query);
    check_drained(&rig);
    check_second_run(&rig, SPAN, FALSE);
}

MODE_TEST(a_break_drains_and_marks_only_what_follows)
{
    const struct {
        size_t size;
        GstClockTime time;
        GstBufferFlags flags;
    } breaks[] = {
        {ms(5), SPAN + 20 * GST_MSECOND, GST_BUFFER_FLAG_DISCONT}, /* a lost packet */
        {ms(5), LATER, 0},
        {0, SPAN, GST_BUFFER_FLAG_DISCONT},
        {ms(5), SPAN + 20 * GST_MSECOND, GST_BUFFER_FLAG_RESYNC}, /* a talkspurt */
        {ms(5), SPAN + GST_MSECOND, GST_BUFFER_FLAG_RESYNC | GST_BUFFER_FLAG_MARKER},
        {0, SPAN + GST_MSECOND, GST_BUFFER_FLAG_RESYNC | GST_BUFFER_FLAG_MARKER},
    };
    for (size_t i = 0; i < COUNT(breaks); i++) {
        Rig rig = start_with_audio();
        GstBuffer *buffer = make_buffer(noisy_speech(breaks[i].size), breaks[i].time);
        GST_BUFFER_FLAG_SET(buffer, breaks[i].flags);
        rig_push_buffer(&rig, buffer);
        check_drained(&rig);
        rig_push(&rig, noisy_speech(ms(100)), PACKET, breaks[i].time + time_of(breaks[i].size));
        g_autoptr(GstBuffer) next = gst_harness_pull(rig.harness);
        g_autoptr(GstBuffer) later = gst_harness_pull(rig.harness);
        fail_unless_equals_uint64(GST_BUFFER_PTS(next), breaks[i].time);
        fail_unless_equals_int(content_flags(next), breaks[i].flags | GST_BUFFER_FLAG_DISCONT);
        fail_unless_equals_int(content_flags(later), 0);
        rig_stop(&rig);
    }
}

MODE_TEST(gap_buffers_are_flagged_only_once_silent)
{
    Rig rig = start_with_audio();
    rig_take(&rig, 0);
    for (size_t i = 0; i < 10; i++) {
        GstBuffer *gap = make_buffer(audio_silence(PACKET), SPAN + time_of(i * PACKET));
        GST_BUFFER_FLAG_SET(gap, GST_BUFFER_FLAG_GAP);
        gst_buffer_add_audio_level_meta(gap, 127, FALSE);
        GstBuffer *output = gst_harness_push_and_pull(rig.harness, gap);
        fail_if(gst_buffer_get_audio_level_meta(output));
        gboolean flagged = GST_BUFFER_FLAG_IS_SET(output, GST_BUFFER_FLAG_GAP);
        double energy = 0;
        for (size_t c = 0; c < mode.channels; c++)
            energy += audio_energy(extract_channel(output, c));
        gst_buffer_unref(output);
        fail_unless(flagged == (energy == 0));
        fail_unless(i * PACKET < core_delay() ? !flagged : flagged || i < 7);
    }
    rig_event(&rig, gst_event_new_eos());
    rig_check_messages(&rig, &rig.segment, 0, LENGTH + 10 * PACKET);
    rig_stop(&rig);
}

MODE_TEST(repeated_caps_change_nothing)
{
    audio input = noisy_speech(2 * LENGTH);
    Rig rig = start_with_audio();
    rig_caps(&rig);
    g_autoptr(GstCaps) caps = mode_caps();
    if (mode.channels == 1)
        gst_caps_set_simple(caps, "channel-mask", GST_TYPE_BITMASK, (guint64)4, NULL);
    else
        gst_caps_set_simple(caps, "remark", G_TYPE_STRING, "new", NULL);
    rig_event(&rig, gst_event_new_caps(caps));
    rig_push(&rig, audio_slice(input, LENGTH, LENGTH), PACKET, SPAN);
    assert_identical(rig_finish(&rig, 0), expected_output(input));
    rig_stop(&rig);
}

MODE_TEST(audio_outside_the_segment_is_clipped)
{
    audio input = noisy_speech(LENGTH);
    Rig rig = rig_start();
    /* Clipping rounds down, so at some rates it takes a nanosecond more to reach a sample. */
    GstClockTime margin = GST_SECOND % mode.rate != 0;
    rig_segment(&rig, 1, time_of(ms(31)) + margin, time_of(ms(406)) - margin, 0);
    rig_push(&rig, audio_slice(input, 0, 21 * PACKET), PACKET, 0);
    assert_identical(rig_finish(&rig, rig.segment.start),
                     expected_output(audio_slice(input, ms(31), ms(406) - ms(31))));
    rig_stop(&rig);
}

MODE_TEST(reverse_play_is_one_continuous_stream)
{
    audio input = noisy_speech(25 * PACKET);
    Rig rig = rig_start();
    rig_segment(&rig, -1, LATER, LATER + time_of(input.length), 0);
    for (size_t end = input.length; end > 0; end -= PACKET)
        rig_push(&rig, audio_slice(input, end - PACKET, PACKET), PACKET,
                 LATER + time_of(end - PACKET));
    rig_event(&rig, gst_event_new_eos());

    audio output = audio_silence(0);
    for (GstBuffer *buffer; (buffer = gst_harness_try_pull(rig.harness));) {
        GstClockTime time = GST_BUFFER_PTS(buffer);
        output = audio_join(take_samples(buffer), output);
        assert_same_time(time, LATER + time_of(input.length - output.length));
    }
    assert_identical(audio_reversed(output), expected_output(audio_reversed(input)));
    rig_check_messages(&rig, &rig.segment, LATER, input.length);
    rig_stop(&rig);
}

MODE_TEST(a_torn_sample_is_an_error)
{
    Rig rig = rig_start();
    fail_unless_equals_int(gst_harness_push(rig.harness, gst_buffer_new_allocate(NULL, 7, NULL)),
                           GST_FLOW_ERROR);
    rig_check_error(&rig, "7 bytes", "whole number");
    rig_stop(&rig);
}

static gint64 query_position(Rig *rig)
{
    gint64 position = -1;
    fail_unless(gst_pad_peer_query_position(rig->harness->sinkpad, GST_FORMAT_TIME, &position));
    return position;
}

MODE_TEST(the_position_is_that_of_the_output)
{
    Rig rig = start_with_audio();
    fail_unless_equals_int64(query_position(&rig), time_of(LENGTH - core_delay()));
    rig_event(&rig, gst_event_new_gap(SPAN, GST_SECOND));
    fail_unless_equals_int64(query_position(&rig), SPAN);

    /* Too short for any output before EOS. */
    rig_segment(&rig, 1, LATER, NO_TIME, SPAN);
    rig_push(&rig, noisy_speech(10), 10, LATER);
    rig_event(&rig, gst_event_new_eos());
    fail_unless_equals_int64(query_position(&rig), rig.segment.time + time_of(10));
    rig_stop(&rig);
}

static Suite *events_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("events", &tcase);
    ADD_FOR_EACH_MODE(tcase, a_flush_leaves_no_trace);
    ADD_FOR_EACH_MODE(tcase, going_to_ready_leaves_no_trace);
    ADD_FOR_EACH_MODE(tcase, a_new_stream_starts_afresh);
    ADD_FOR_EACH_MODE(tcase, a_new_segment_drains_at_any_rate);
    ADD_FOR_EACH_MODE(tcase, a_segment_loop_loses_nothing);
    ADD_FOR_EACH_MODE(tcase, a_gap_event_drains_and_keeps_the_estimate);
    ADD_FOR_EACH_MODE(tcase, the_end_of_a_stream_group_drains);
    ADD_FOR_EACH_MODE(tcase, a_drain_query_drains_and_keeps_the_estimate);
    ADD_FOR_EACH_MODE(tcase, a_break_drains_and_marks_only_what_follows);
    ADD_FOR_EACH_MODE(tcase, gap_buffers_are_flagged_only_once_silent);
    ADD_FOR_EACH_MODE(tcase, repeated_caps_change_nothing);
    ADD_FOR_EACH_MODE(tcase, audio_outside_the_segment_is_clipped);
    ADD_FOR_EACH_MODE(tcase, reverse_play_is_one_continuous_stream);
    ADD_FOR_EACH_MODE(tcase, a_torn_sample_is_an_error);
    ADD_FOR_EACH_MODE(tcase, the_position_is_that_of_the_output);
    return suite;
}

GST_CHECK_MAIN(events)
