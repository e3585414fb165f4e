/* Seeks, gaps, breaks and restarts. */
#include "harness.h"

#define LENGTH ((size_t)4040)
#define SPAN (LENGTH * SAMPLE_TIME)
#define LATER (10 * GST_SECOND)
#define NO_END GST_CLOCK_TIME_NONE

static Rig start_with_audio(int method)
{
    Rig rig = rig_start(method);
    rig_push(&rig, noisy_speech(LENGTH), 160, 0);
    return rig;
}

/* Checks that all of start_with_audio()'s samples and messages have come out. */
static void check_drained(Rig *rig, int method)
{
    GstSegment first;
    gst_segment_init(&first, GST_FORMAT_TIME);
    assert_identical(rig_take(rig, 0), enhance(noisy_speech(LENGTH), METHOD(method)).output);
    rig_check_messages(rig, &first, 0, LENGTH);
}

/* Plays the same audio again at `time` to the end, and checks whether anything was remembered. */
static void check_second_run(Rig *rig, int method, GstClockTime time, gboolean afresh)
{
    audio input = noisy_speech(LENGTH);
    pde_state *core = new_state(METHOD(method));
    if (!afresh)
        enhance_with(core, input);
    rig_push(rig, input, 160, time);
    assert_identical(rig_finish(rig, time), enhance_with(core, input).output);
    rig_check_messages(rig, &rig->segment, time, LENGTH);
    pde_free(core);
    rig_stop(rig);
}

static void discard_output(Rig *rig)
{
    fail_unless_equals_uint64(rig_take(rig, 0).length, LENGTH - DELAY);
    gst_bus_set_flushing(rig->bus, TRUE);
    gst_bus_set_flushing(rig->bus, FALSE);
}

GST_START_TEST(a_flush_leaves_no_trace)
{
    Rig rig = start_with_audio(__i__);
    discard_output(&rig);
    rig_flush(&rig);
    rig_segment(&rig, 1, LATER, NO_END, 0);
    check_second_run(&rig, __i__, LATER, TRUE);
}
GST_END_TEST

GST_START_TEST(going_to_ready_leaves_no_trace)
{
    Rig rig = start_with_audio(__i__);
    gst_element_set_state(rig.element, GST_STATE_READY);
    discard_output(&rig);
    gst_element_set_state(rig.element, GST_STATE_PLAYING);
    rig_event(&rig, gst_event_new_stream_start("again"));
    gst_harness_set_src_caps_str(rig.harness, CAPS);
    check_second_run(&rig, __i__, 0, TRUE);
}
GST_END_TEST

GST_START_TEST(a_new_stream_starts_afresh)
{
    for (int after_eos = 0; after_eos <= 1; after_eos++) {
        Rig rig = start_with_audio(__i__);
        if (after_eos)
            rig_event(&rig, gst_event_new_eos());
        rig_event(&rig, gst_event_new_stream_start("second"));
        check_drained(&rig, __i__);
        rig_segment(&rig, 1, 0, NO_END, SPAN);
        check_second_run(&rig, __i__, 0, TRUE);
    }
}
GST_END_TEST

GST_START_TEST(a_new_segment_drains_at_any_rate)
{
    static const double rates[] = {1, 2, 0.5};
    for (size_t i = 0; i < COUNT(rates); i++) {
        Rig rig = start_with_audio(__i__);
        rig_segment(&rig, rates[i], LATER, NO_END, SPAN);
        check_drained(&rig, __i__);
        check_second_run(&rig, __i__, LATER, FALSE);
    }
}
GST_END_TEST

GST_START_TEST(a_segment_loop_loses_nothing)
{
    Rig rig = start_with_audio(__i__);
    rig_event(&rig, gst_event_new_segment_done(GST_FORMAT_TIME, SPAN));
    check_drained(&rig, __i__);
    rig_segment(&rig, 1, 0, SPAN, SPAN);
    check_second_run(&rig, __i__, 0, FALSE);
}
GST_END_TEST

GST_START_TEST(a_gap_event_drains_and_keeps_the_estimate)
{
    Rig rig = start_with_audio(__i__);
    rig_event(&rig, gst_event_new_gap(SPAN, 20 * GST_MSECOND));
    check_drained(&rig, __i__);
    check_second_run(&rig, __i__, SPAN + 20 * GST_MSECOND, FALSE);
}
GST_END_TEST

static GstPadProbeReturn note_event(GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer seen)
{
    if (GST_PAD_PROBE_INFO_TYPE(info) & GST_PAD_PROBE_TYPE_BUFFER)
        g_string_append(seen, "audio ");
    else
        g_string_append_printf(seen, "%s ", GST_EVENT_TYPE_NAME(GST_PAD_PROBE_INFO_EVENT(info)));
    return GST_PAD_PROBE_OK;
}

GST_START_TEST(the_tail_leaves_before_the_event)
{
    g_autoptr(GString) seen = g_string_new(NULL);
    Rig rig = start_with_audio(__i__);
    gst_pad_add_probe(rig.harness->sinkpad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, note_event, seen,
                      NULL);
    rig_event(&rig, gst_event_new_gap(SPAN, GST_SECOND));
    rig_push(&rig, noisy_speech(10), 10, LATER);
    rig_segment(&rig, 1, 0, NO_END, LATER);
    rig_push(&rig, noisy_speech(10), 10, 0);
    rig_event(&rig, gst_event_new_eos());
    fail_unless_equals_string(seen->str, "audio gap audio segment audio eos ");
    rig_stop(&rig);
}
GST_END_TEST

GST_START_TEST(a_break_drains_and_marks_only_what_follows)
{
    /* A lost packet, an unmarked jump, and the flag on an empty buffer. */
    static const struct {
        size_t size;
        GstClockTime time;
        GstBufferFlags flags;
    } breaks[] = {{160, SPAN + 20 * GST_MSECOND, GST_BUFFER_FLAG_DISCONT},
                  {160, LATER, 0},
                  {0, SPAN, GST_BUFFER_FLAG_DISCONT}};
    for (size_t i = 0; i < COUNT(breaks); i++) {
        Rig rig = start_with_audio(__i__);
        GstBuffer *buffer = make_buffer(noisy_speech(breaks[i].size), breaks[i].time);
        GST_BUFFER_FLAG_SET(buffer, breaks[i].flags);
        rig_push_buffer(&rig, buffer);
        check_drained(&rig, __i__);
        rig_push(&rig, noisy_speech(800), 160, breaks[i].time + breaks[i].size * SAMPLE_TIME);
        g_autoptr(GstBuffer) next = gst_harness_pull(rig.harness);
        fail_unless(GST_BUFFER_IS_DISCONT(next) && GST_BUFFER_PTS(next) == breaks[i].time);
        rig_stop(&rig);
    }
}
GST_END_TEST

GST_START_TEST(gap_buffers_are_flagged_only_once_silent)
{
    Rig rig = start_with_audio(__i__);
    rig_take(&rig, 0);
    for (size_t i = 0; i < 10; i++) {
        GstBuffer *gap = make_buffer(audio_silence(160), SPAN + i * 20 * GST_MSECOND);
        GST_BUFFER_FLAG_SET(gap, GST_BUFFER_FLAG_GAP);
        gst_buffer_add_audio_level_meta(gap, 127, FALSE);
        GstBuffer *output = gst_harness_push_and_pull(rig.harness, gap);
        fail_if(gst_buffer_get_audio_level_meta(output));
        gboolean flagged = GST_BUFFER_FLAG_IS_SET(output, GST_BUFFER_FLAG_GAP);
        fail_unless(flagged == (audio_energy(take_samples(output)) == 0));
        fail_unless(i < 3 ? !flagged : flagged || i < 7);
    }
    rig_event(&rig, gst_event_new_eos());
    rig_check_messages(&rig, &rig.segment, 0, LENGTH + 1600);
    rig_stop(&rig);
}
GST_END_TEST

GST_START_TEST(repeated_caps_change_nothing)
{
    audio input = noisy_speech(2 * LENGTH);
    Rig rig = start_with_audio(__i__);
    static const char *const texts[] = {CAPS, CAPS ", channel-mask=(bitmask)0x4"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        g_autoptr(GstCaps) caps = gst_caps_from_string(texts[i]);
        rig_event(&rig, gst_event_new_caps(caps));
    }
    rig_push(&rig, audio_slice(input, LENGTH, LENGTH), 160, SPAN);
    assert_identical(rig_finish(&rig, 0), enhance(input, METHOD(__i__)).output);
    rig_stop(&rig);
}
GST_END_TEST

GST_START_TEST(audio_outside_the_segment_is_clipped)
{
    audio input = noisy_speech(LENGTH);
    Rig rig = rig_start(__i__);
    rig_segment(&rig, 1, 250 * SAMPLE_TIME, 3250 * SAMPLE_TIME, 0);
    rig_push(&rig, audio_slice(input, 0, 3360), 160, 0);
    assert_identical(rig_finish(&rig, 250 * SAMPLE_TIME),
                     enhance(audio_slice(input, 250, 3000), METHOD(__i__)).output);
    rig_stop(&rig);
}
GST_END_TEST

GST_START_TEST(reverse_play_is_one_continuous_stream)
{
    audio input = noisy_speech(4000);
    Rig rig = rig_start(__i__);
    rig_segment(&rig, -1, LATER, LATER + 4000 * SAMPLE_TIME, 0);
    for (size_t end = input.length; end > 0; end -= 160)
        rig_push(&rig, audio_slice(input, end - 160, 160), 160, LATER + (end - 160) * SAMPLE_TIME);
    rig_event(&rig, gst_event_new_eos());

    audio output = audio_silence(0);
    for (GstBuffer *buffer; (buffer = gst_harness_try_pull(rig.harness));) {
        GstClockTime time = GST_BUFFER_PTS(buffer);
        output = audio_join(take_samples(buffer), output);
        fail_unless_equals_uint64(time, LATER + (input.length - output.length) * SAMPLE_TIME);
    }
    assert_identical(audio_reversed(output), enhance(audio_reversed(input), METHOD(__i__)).output);
    rig_check_messages(&rig, &rig.segment, LATER, input.length);
    rig_stop(&rig);
}
GST_END_TEST

GST_START_TEST(a_torn_sample_is_an_error)
{
    Rig rig = rig_start(__i__);
    fail_unless_equals_int(gst_harness_push(rig.harness, gst_buffer_new_allocate(NULL, 7, NULL)),
                           GST_FLOW_ERROR);
    g_autoptr(GstMessage) error = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ERROR);
    fail_unless(error != NULL);
    rig_stop(&rig);
}
GST_END_TEST

static Suite *events_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("events", &tcase);
    ADD_FOR_EACH_METHOD(tcase, a_flush_leaves_no_trace);
    ADD_FOR_EACH_METHOD(tcase, going_to_ready_leaves_no_trace);
    ADD_FOR_EACH_METHOD(tcase, a_new_stream_starts_afresh);
    ADD_FOR_EACH_METHOD(tcase, a_new_segment_drains_at_any_rate);
    ADD_FOR_EACH_METHOD(tcase, a_segment_loop_loses_nothing);
    ADD_FOR_EACH_METHOD(tcase, a_gap_event_drains_and_keeps_the_estimate);
    ADD_FOR_EACH_METHOD(tcase, the_tail_leaves_before_the_event);
    ADD_FOR_EACH_METHOD(tcase, a_break_drains_and_marks_only_what_follows);
    ADD_FOR_EACH_METHOD(tcase, gap_buffers_are_flagged_only_once_silent);
    ADD_FOR_EACH_METHOD(tcase, repeated_caps_change_nothing);
    ADD_FOR_EACH_METHOD(tcase, audio_outside_the_segment_is_clipped);
    ADD_FOR_EACH_METHOD(tcase, reverse_play_is_one_continuous_stream);
    ADD_FOR_EACH_METHOD(tcase, a_torn_sample_is_an_error);
    return suite;
}

GST_CHECK_MAIN(events)
