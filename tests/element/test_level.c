/* audio-level-meta, up to the RTP header. */
#include "pipeline.h"

#include <gst/rtp/rtp.h>
#include <math.h>

/* Noise, speech in it, and noise again. */
static audio utterance(void)
{
    audio speech = audio_join(audio_silence(RATE), audio_slice(audio_talkers(), 2000, RATE));
    speech = audio_join(speech, audio_silence(RATE));
    return quantised(resampled(audio_noisy(speech, 20, 1)));
}

/* Whether a frame that overlaps the samples holds speech. */
static gboolean holds_speech(GArray *frames, size_t start, size_t end)
{
    for (guint i = 0; i < frames->len; i++) {
        const pde_frame *frame = &g_array_index(frames, pde_frame, i);
        if (frame->position < end && frame->position + frame->length > start &&
            frame->speech_probability >= 0.5)
            return TRUE;
    }
    return FALSE;
}

static double level_of(GstBuffer *buffer)
{
    double energy = 0;
    for (size_t c = 0; c < mode.channels; c++)
        energy += audio_energy(extract_channel(buffer, c));
    return MIN(-10 * log10(energy / (double)(count_in(buffer) * mode.channels)), 127);
}

/* The speech is in the first channel alone. */
static void check_metas(audio input, GArray *frames, size_t size)
{
    Rig rig = rig_start();
    g_object_set(rig.element, "audio-level-meta", TRUE, "post-messages", FALSE, NULL);
    for (size_t done = 0; done < input.length; done += size) {
        audio channels[MOST_CHANNELS] = {audio_slice(input, done, MIN(size, input.length - done))};
        for (size_t c = 1; c < mode.channels; c++)
            channels[c] = audio_silence(channels[0].length);
        rig_push_buffer(&rig, interleave(channels, time_of(done)));
    }
    rig_event(&rig, gst_event_new_eos());

    size_t with_and_without[2] = {0, 0};
    size_t start = 0;
    for (GstBuffer *buffer; (buffer = gst_harness_try_pull(rig.harness));) {
        GstAudioLevelMeta *meta = gst_buffer_get_audio_level_meta(buffer);
        fail_unless(meta && fabs(meta->level - level_of(buffer)) <= 0.501);
        /* The last half frame may leave before its own frame is known. */
        size_t end = start + count_in(buffer);
        size_t known = end - MIN(end, ms(mode.low_latency ? 5 : 8) + 1);
        gboolean surely = holds_speech(frames, start, known) && start < known;
        gboolean possibly = holds_speech(frames, MIN(start, known - (known > 0)), end);
        fail_unless(meta->voice_activity ? possibly : !surely || meta->level == 127, "at %zu",
                    start);
        with_and_without[!meta->voice_activity]++;
        start = end;
        gst_buffer_unref(buffer);
    }
    fail_unless(with_and_without[0] > 0 && with_and_without[1] > 0);
    rig_stop(&rig);
}

MODE_TEST(the_meta_describes_the_samples_of_its_buffer)
{
    audio input = utterance();
    g_autoptr(GArray) frames = expected_frames(input);
    check_metas(input, frames, ms(11));
    check_metas(input, frames, ms(300));
}

static GstBuffer *only_output(audio input, gboolean with_meta)
{
    Rig rig = rig_start();
    g_object_set(rig.element, "bypass", TRUE, NULL);
    if (with_meta)
        g_object_set(rig.element, "audio-level-meta", TRUE, NULL);
    GstBuffer *buffer = make_buffer(input, 0);
    gst_buffer_add_audio_level_meta(buffer, 50, TRUE);
    rig_push_buffer(&rig, buffer);
    rig_event(&rig, gst_event_new_eos());
    GstBuffer *output = gst_harness_pull(rig.harness);
    rig_stop(&rig);
    return output;
}

MODE_TEST(the_level_stays_in_range)
{
    static const struct {
        float value;
        guint8 level;
    } cases[] = {{0, 127}, {1e-20f, 127}, {NAN, 127}, {INFINITY, 127}, {0.1f, 20}, {1e30f, 0}};
    mode.format = F32;
    mode.channels = 1;
    for (size_t i = 0; i < COUNT(cases); i++) {
        audio input = audio_silence(10);
        for (size_t n = 0; n < input.length; n++)
            input.at[n] = cases[i].value;
        g_autoptr(GstBuffer) output = only_output(input, TRUE);
        fail_unless(gst_buffer_get_n_meta(output, GST_AUDIO_LEVEL_META_API_TYPE) == 1);
        GstAudioLevelMeta *meta = gst_buffer_get_audio_level_meta(output);
        fail_unless_equals_int(meta->level, cases[i].level);
        fail_if(meta->level == 127 && meta->voice_activity);
    }
}

MODE_TEST(there_is_none_by_default)
{
    g_autoptr(GstBuffer) output = only_output(noisy_speech(10), FALSE);
    fail_if(gst_buffer_get_audio_level_meta(output));
}

/* Over the packets of one part of utterance(). */
typedef struct {
    double packets;
    double with_voice;
    double level_sum;
} Tally;

static void tally_packet(GstElement *sink G_GNUC_UNUSED, GstBuffer *packet,
                         GstPad *pad G_GNUC_UNUSED, Tally *by_half_second)
{
    GstRTPBuffer rtp = GST_RTP_BUFFER_INIT;
    gpointer data;
    guint size;
    fail_unless(gst_rtp_buffer_map(packet, GST_MAP_READ, &rtp));
    if (gst_rtp_buffer_get_extension_onebyte_header(&rtp, 1, 0, &data, &size)) {
        Tally *tally = &by_half_second[MIN(GST_BUFFER_PTS(packet) * 2 / GST_SECOND, 5)];
        tally->packets++;
        tally->with_voice += *(guint8 *)data >> 7;
        tally->level_sum += *(guint8 *)data & 127;
    }
    gst_rtp_buffer_unmap(&rtp);
}

MODE_TEST(the_voice_flag_reaches_the_rtp_header)
{
    GstElement *pipeline =
        launch(SOURCE "! " ENHANCER "audio-level-meta=true ! audioconvert ! %s ! "
                      "application/x-rtp, extmap-1=(string)<\"\", "
                      "urn:ietf:params:rtp-hdrext:ssrc-audio-level, \"vad=on\"> ! "
                      "fakesink name=sink signal-handoffs=true",
               mode.rate == RATE ? "mulawenc ! rtppcmupay" : "opusenc ! rtpopuspay");
    Tally by_half_second[6] = {0};
    g_signal_connect(find(pipeline, "sink"), "handoff", G_CALLBACK(tally_packet), by_half_second);
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    feed(pipeline, utterance());
    play_to_the_end(pipeline);
    stop(pipeline);

    const Tally *speech = &by_half_second[2];
    for (size_t i = 1; i <= 5; i += 4) {
        const Tally *pause = &by_half_second[i];
        fail_unless(speech->packets >= 20 && pause->packets >= 20);
        fail_unless(speech->with_voice > speech->packets / 2, "%g", speech->with_voice);
        fail_unless(pause->with_voice < pause->packets / 4, "%g", pause->with_voice);
        fail_unless(pause->level_sum / pause->packets > speech->level_sum / speech->packets + 10);
    }
}

static Suite *level_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("level", &tcase);
    ADD_FOR_EACH_MODE(tcase, the_meta_describes_the_samples_of_its_buffer);
    ADD_FOR_EACH_MODE(tcase, the_level_stays_in_range);
    ADD_FOR_EACH_MODE(tcase, there_is_none_by_default);
    ADD_FOR_MODES(tcase, the_voice_flag_reaches_the_rtp_header, 0, NARROW_MODE_COUNT + 1);
    return suite;
}

GST_CHECK_MAIN(level)
