/* Live RTP calls over loopback, in real time. */
#include "pipeline.h"

#include <gst/base/gstbasesink.h>

#define LENGTH (5 * mode.rate)

typedef struct {
    const char *encoder;
    const char *rtp_caps;
    const char *decoder;
} Codec;

static const Codec pcmu = {"mulawenc ! rtppcmupay",
                           "clock-rate=8000, encoding-name=PCMU, payload=0",
                           "rtppcmudepay ! mulawdec"};
static const Codec opus = {"opusenc ! rtpopuspay pt=96",
                           "clock-rate=48000, encoding-name=OPUS, payload=96",
                           "rtpopusdepay ! opusdec"};

/* The buffers are generous: these tests are about timestamps, not about the machine's speed. */
static GstElement *launch_call(const char *sending, const char *receiving, gboolean do_lost)
{
    const Codec *codec = mode.rate == RATE ? &pcmu : &opus;
    return launch(SOURCE
                  "is-live=true min-latency=20000000 ! clocksync ts-offset=20000000 ! %s "
                  "audioconvert ! %s ! udpsink name=out host=127.0.0.1 sync=false async=false "
                  "udpsrc name=in address=127.0.0.1 port=0 "
                  "caps=\"application/x-rtp, media=audio, %s\" ! "
                  "rtpjitterbuffer name=jitter latency=400 mode=none do-lost=%d ! %s ! "
                  "audioconvert ! %s queue name=playout ! " SINK "sync=true async=false "
                  "processing-deadline=200000000",
                  sending, codec->encoder, codec->rtp_caps, do_lost, codec->decoder, receiving);
}

typedef struct {
    GstBaseSink *sink;
    Recording heard;
    random_source random;
    double loss;
    guint dropped;
    guint late_buffers;
    guint64 entered;
    guint64 left;
    guint64 most_inside;
} Call;

static GstPadProbeReturn lose_packets(GstPad *pad G_GNUC_UNUSED,
                                      GstPadProbeInfo *info G_GNUC_UNUSED, gpointer user_data)
{
    Call *call = user_data;
    gboolean lost = random_uniform(&call->random) < call->loss;
    call->dropped += lost;
    return lost ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

static GstPadProbeReturn count_inside(GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
    Call *call = user_data;
    if (GST_PAD_IS_SINK(pad))
        call->most_inside = MAX(call->most_inside, call->entered - call->left);
    *(GST_PAD_IS_SINK(pad) ? &call->entered : &call->left) +=
        count_in(GST_PAD_PROBE_INFO_BUFFER(info));
    return GST_PAD_PROBE_OK;
}

/* Ahead of the queue, since the sink holds up each buffer until the one before it is due. */
static GstPadProbeReturn count_late(GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
    Call *call = user_data;
    GstBaseSink *sink = call->sink;
    g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
    const GstSegment *segment;
    gst_event_parse_segment(event, &segment);
    GstClockTime due = gst_segment_to_running_time(segment, GST_FORMAT_TIME,
                                                   GST_BUFFER_PTS(GST_PAD_PROBE_INFO_BUFFER(info)));
    GstClockTime now = gst_element_get_current_running_time(GST_ELEMENT(sink));
    call->late_buffers += now > due + gst_base_sink_get_latency(sink);
    return GST_PAD_PROBE_OK;
}

static void watch(GstElement *pipeline, const char *element, const char *pad_name,
                  GstPadProbeCallback probe, Call *call)
{
    g_autoptr(GstPad) pad = gst_element_get_static_pad(find(pipeline, element), pad_name);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, probe, call, NULL);
}

/* Three seconds of noise alone, then speech in it. */
static audio make_utterance(void)
{
    audio speech = audio_join(audio_silence(3 * RATE), audio_slice(audio_talkers(), 0, 2 * RATE));
    return resampled(audio_noisy(speech, 5, 1));
}

static void run_call(GstElement *pipeline, Call *call)
{
    audio said = make_utterance();
    record(find(pipeline, "sink"), &call->heard, LENGTH + 10 * mode.rate);
    watch(pipeline, "in", "src", lose_packets, call);
    watch(pipeline, "enhancer", "sink", count_inside, call);
    watch(pipeline, "enhancer", "src", count_inside, call);
    call->sink = GST_BASE_SINK(find(pipeline, "sink"));
    watch(pipeline, "playout", "sink", count_late, call);

    int port;
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    g_object_get(find(pipeline, "in"), "port", &port, NULL);
    g_object_set(find(pipeline, "out"), "port", port, NULL);
    feed(pipeline, said);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    /* No EOS crosses the network. */
    fail_if(gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline),
                                       time_of(LENGTH) + GST_SECOND * 3 / 2, GST_MESSAGE_ERROR));

    g_autoptr(GstStructure) stats = NULL;
    guint64 late_packets = 1;
    g_object_get(find(pipeline, "jitter"), "stats", &stats, NULL);
    gst_structure_get_uint64(stats, "num-late", &late_packets);
    fail_unless_equals_uint64(late_packets, 0);
    fail_unless(gst_base_sink_get_latency(call->sink) > 0);
    stop(pipeline);

    fail_unless_equals_int(call->late_buffers, 0);
    fail_unless_equals_uint64(call->most_inside, core_delay());
    for (size_t start = mode.rate; start < 2 * mode.rate + mode.rate / 2; start += ms(100)) {
        double db = audio_gain_db(audio_slice(said, start, ms(100)),
                                  audio_slice(call->heard.samples, start, ms(100)));
        fail_unless(db < -11, "noise at %g dB", db);
    }
    fail_unless(audio_gain_db(audio_slice(said, 3 * mode.rate, 2 * mode.rate),
                              audio_slice(call->heard.samples, 3 * mode.rate, 2 * mode.rate)) > -5);
}

MODE_TEST(on_the_sending_side)
{
    Call call = {0};
    run_call(launch_call(ENHANCER "! ", "", TRUE), &call);
    /* Opus pads its last packet. */
    size_t padding = mode.rate == RATE ? 0 : PACKET;
    fail_unless(call.heard.received >= LENGTH && call.heard.received <= LENGTH + padding);
}

static void receive_with_packet_loss(gboolean do_lost)
{
    Call call = {.random = {3}, .loss = 0.05};
    run_call(launch_call("", ENHANCER "! ", do_lost), &call);
    fail_unless(call.dropped >= 8);
    fail_unless(call.heard.received >= LENGTH - PACKET * call.dropped - core_delay());
}

MODE_TEST(on_the_receiving_side_with_loss_as_gap_events)
{
    receive_with_packet_loss(TRUE);
}

MODE_TEST(on_the_receiving_side_with_loss_as_discont)
{
    receive_with_packet_loss(FALSE);
}

static Suite *call_suite(void)
{
    enum { OPUS_MODE = NARROW_MODE_COUNT };
    TCase *tcase;
    Suite *suite = make_suite("call", &tcase);
    TCase *slow = add_slow_case(suite);
    tcase_add_loop_test(slow, on_the_sending_side, 0, OPUS_MODE);
    tcase_add_loop_test(tcase, on_the_sending_side, OPUS_MODE, OPUS_MODE + 1);
    tcase_add_loop_test(tcase, on_the_receiving_side_with_loss_as_gap_events, 0, 1);
    tcase_add_loop_test(slow, on_the_receiving_side_with_loss_as_gap_events, 1, OPUS_MODE + 1);
    tcase_add_loop_test(slow, on_the_receiving_side_with_loss_as_discont, 0, OPUS_MODE + 1);
    return suite;
}

GST_CHECK_MAIN(call)
