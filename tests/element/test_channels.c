/* What only pdenhancewide has: several channels, S16, and caps that change. */
#include "harness.h"

#include <math.h>

#define LENGTH ms(600)

static GstBuffer *take_all(Rig *rig)
{
    rig_event(rig, gst_event_new_eos());
    return gst_harness_take_all_data_as_buffer(rig->harness);
}

/* Each channel gets its own stretch of speech, but for the one at `odd`. */
static void check_channels(size_t odd, audio odd_input)
{
    audio speech = noisy_speech(2 * LENGTH);
    audio input[MOST_CHANNELS];
    for (size_t c = 0; c < MOST_CHANNELS; c++)
        input[c] = c == odd ? quantised(odd_input) : audio_slice(speech, c * ms(50), LENGTH);
    Rig rig = rig_start();
    rig_push_buffer(&rig, interleave(input, 0));
    g_autoptr(GstBuffer) output = take_all(&rig);
    for (size_t c = 0; c < mode.channels; c++)
        assert_identical(extract_channel(output, c), expected_output(input[c]));

    g_autoptr(GArray) frames = expected_frames(input[0]);
    for (size_t i = 0; i < frames->len * mode.channels; i++) {
        g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_ELEMENT);
        gint channel;
        double snr;
        fail_unless(gst_structure_get(gst_message_get_structure(message), "channel", G_TYPE_INT,
                                      &channel, "snr", G_TYPE_DOUBLE, &snr, NULL));
        fail_if(channel == 0 && snr != g_array_index(frames, pde_frame, i / mode.channels).snr);
    }
    rig_stop(&rig);
}

MODE_TEST(a_silent_or_broken_channel_leaves_its_neighbours_alone)
{
    static const float wild[] = {NAN, INFINITY, -1e30f, 1e6f};
    mode.channels = MAX(mode.channels, 2);
    check_channels(0, audio_silence(LENGTH));
    audio broken = noisy_speech(LENGTH);
    for (size_t n = 0; n < LENGTH; n += 97)
        broken.at[n] = wild[n % COUNT(wild)];
    check_channels(1, broken);
}

MODE_TEST(bypass_keeps_every_s16_value_in_every_channel)
{
    mode.format = S16;
    size_t count = (65536 / mode.channels + 1) * mode.channels;
    guint16 *values = g_new(guint16, count);
    for (size_t i = 0; i < count; i++)
        values[i] = (guint16)(i * 12345); /* odd, so that it reaches them all */
    Rig rig = rig_start();
    g_object_set(rig.element, "bypass", TRUE, NULL);
    rig_push_buffer(&rig, gst_buffer_new_memdup(values, count * sizeof *values));
    g_autoptr(GstBuffer) output = take_all(&rig);
    gst_check_buffer_data(output, values, count * sizeof *values);
    g_free(values);
    rig_stop(&rig);
}

/* Removing DC takes a square wave at full scale past it. */
MODE_TEST(s16_clips_and_never_wraps)
{
    mode.format = S16;
    audio square = audio_silence(LENGTH);
    for (size_t n = ms(100); n < LENGTH; n++)
        square.at[n] = n / ms(4) % 2 ? 1 : -1;
    square = quantised(square);
    Rig rig = rig_start();
    g_object_set(rig.element, "min-gain-db", 0.0, NULL);
    rig_push(&rig, square, PACKET, 0);
    audio output = rig_finish(&rig, 0);
    rig_stop(&rig);

    mode.format = F32;
    pde_state *core = new_core();
    pde_set(core, PDE_PARAM_MIN_GAIN_DB, 0);
    audio unclipped = run_core(core, square);
    pde_free(core);
    size_t above = 0;
    size_t below = 0;
    for (size_t n = 0; n < LENGTH; n++) {
        above += unclipped.at[n] > 1;
        below += unclipped.at[n] < -1;
        g_assert_cmpfloat(fabsf(output.at[n] - CLAMP(unclipped.at[n], -1, 1)), <=, 1.0 / 32768);
    }
    fail_unless(above > 0 && below > 0);
}

static void check_caps_changes(gboolean with_timestamps)
{
    Rig rig = rig_start();
    GstClockTime time = 0;
    for (size_t next = NARROW_MODE_COUNT; next <= MODE_COUNT; next++) {
        audio input = noisy_speech(ms(130) + 1);
        rig_push(&rig, input, PACKET, with_timestamps ? time : NO_TIME);

        /* The caps come in, and then the audio in the old format must be out. */
        const Mode old = mode;
        const Mode *format = next < MODE_COUNT ? &modes[next] : &modes[0];
        mode.rate = format->rate + (format->rate == old.rate);
        mode.channels = format->channels;
        mode.format = format->format;
        const Mode new = mode;
        rig_caps(&rig);
        fail_unless_equals_uint64(gst_harness_query_latency(rig.harness), time_of(core_delay()));
        mode = old;
        assert_identical(rig_take(&rig, time), expected_output(input));
        rig_check_messages(&rig, &rig.segment, time, input.length);
        time += time_of(input.length);
        mode = new;
    }
    rig_stop(&rig);
}

MODE_TEST(a_change_of_caps_loses_no_sample)
{
    check_caps_changes(TRUE);
}

MODE_TEST(nor_does_it_lose_the_time_without_timestamps)
{
    check_caps_changes(FALSE);
}

static GstPadProbeReturn forbid_audio_after_caps(GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info,
                                                 gpointer seen_caps)
{
    if (GST_IS_BUFFER(info->data))
        fail_if(*(gboolean *)seen_caps);
    else if (GST_EVENT_TYPE(info->data) == GST_EVENT_CAPS)
        *(gboolean *)seen_caps = TRUE;
    return GST_PAD_PROBE_OK;
}

MODE_TEST(a_new_rate_announces_its_latency_and_follows_the_old_audio)
{
    Rig rig = rig_start();
    rig_push(&rig, noisy_speech(PACKET), PACKET, 0);
    gboolean seen_caps = FALSE;
    gst_pad_add_probe(rig.harness->sinkpad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM,
                      forbid_audio_after_caps, &seen_caps, NULL);
    mode.rate = 22222; /* at which no latency is that of a usual rate */
    rig_caps(&rig);
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(rig.bus, GST_MESSAGE_LATENCY);
    fail_unless(message && seen_caps && gst_harness_buffers_in_queue(rig.harness) > 0);
    rig_stop(&rig);
}

MODE_TEST(a_new_sample_format_keeps_the_noise_estimate)
{
    pde_state *core = new_core();
    Rig rig = rig_start();
    audio input = noisy_speech(LENGTH);
    rig_push(&rig, input, PACKET, 0);
    run_core(core, input);

    mode.format = mode.format == F32 ? S16 : F32;
    rig_caps(&rig);
    while (gst_harness_buffers_in_queue(rig.harness) > 0)
        gst_buffer_unref(gst_harness_pull(rig.harness));
    input = quantised(input);
    rig_push(&rig, input, PACKET, time_of(LENGTH));
    assert_identical(rig_finish(&rig, time_of(LENGTH)), run_core(core, input));
    pde_free(core);
    rig_stop(&rig);
}

static Suite *channels_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("channels", &tcase);
    ADD_FOR_WIDE_MODES(tcase, a_silent_or_broken_channel_leaves_its_neighbours_alone);
    ADD_FOR_WIDE_MODES(tcase, bypass_keeps_every_s16_value_in_every_channel);
    ADD_FOR_WIDE_MODES(tcase, s16_clips_and_never_wraps);
    ADD_FOR_WIDE_MODES(tcase, a_change_of_caps_loses_no_sample);
    ADD_FOR_WIDE_MODES(tcase, nor_does_it_lose_the_time_without_timestamps);
    ADD_FOR_WIDE_MODES(tcase, a_new_rate_announces_its_latency_and_follows_the_old_audio);
    ADD_FOR_WIDE_MODES(tcase, a_new_sample_format_keeps_the_noise_estimate);
    return suite;
}

GST_CHECK_MAIN(channels)
