/* Live RTP calls over loopback, in real time. */
#include "pipeline.h"

#include <gst/base/gstbasesink.h>

#define LENGTH (5 * RATE)
#define ENHANCER "pdenhance name=enhancer post-messages=false method=%d ! "

/* The buffers are generous: these tests are about timestamps, not about the machine's speed. */
#define CALL(sending, receiving) \
    SOURCE "is-live=true min-latency=20000000 ! clocksync ts-offset=20000000 ! " sending \
           "audioconvert ! mulawenc ! rtppcmupay name=payloader ! " \
           "udpsink name=out host=127.0.0.1 sync=false async=false " \
           "udpsrc name=in address=127.0.0.1 port=0 caps=\"application/x-rtp, media=audio, " \
           "clock-rate=8000, encoding-name=PCMU, payload=0\" ! " \
           "rtpjitterbuffer name=jitter latency=400 mode=none do-lost=%d ! rtppcmudepay ! " \
           "mulawdec ! audioconvert ! " receiving SINK "sync=true async=false " \
           "processing-deadline=200000000"

typedef struct {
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
        gst_buffer_get_size(GST_PAD_PROBE_INFO_BUFFER(info)) / sizeof(float);
    return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn count_late(GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
    Call *call = user_data;
    GstBaseSink *sink = GST_BASE_SINK(GST_PAD_PARENT(pad));
    GstClockTime due = gst_segment_to_running_time(&sink->segment, GST_FORMAT_TIME,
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
static audio said(void)
{
    audio speech = audio_join(audio_silence(3 * RATE), audio_slice(audio_talkers(), 0, 2 * RATE));
    return audio_noisy(speech, 5, 1);
}

static void run_call(GstElement *pipeline, Call *call)
{
    record(find(pipeline, "sink"), &call->heard, LENGTH + 10 * RATE);
    watch(pipeline, "in", "src", lose_packets, call);
    watch(pipeline, "enhancer", "sink", count_inside, call);
    watch(pipeline, "enhancer", "src", count_inside, call);
    watch(pipeline, "sink", "sink", count_late, call);

    int port;
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    g_object_get(find(pipeline, "in"), "port", &port, NULL);
    g_object_set(find(pipeline, "out"), "port", port, NULL);
    feed(pipeline, said());
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    /* No EOS crosses the network. */
    fail_if(gst_bus_timed_pop_filtered(
        GST_ELEMENT_BUS(pipeline), LENGTH * SAMPLE_TIME + GST_SECOND * 3 / 2, GST_MESSAGE_ERROR));

    g_autoptr(GstStructure) stats = NULL;
    guint64 late_packets = 1;
    g_object_get(find(pipeline, "jitter"), "stats", &stats, NULL);
    gst_structure_get_uint64(stats, "num-late", &late_packets);
    fail_unless_equals_uint64(late_packets, 0);
    fail_unless(gst_base_sink_get_latency(GST_BASE_SINK(find(pipeline, "sink"))) > 0);
    stop(pipeline);

    fail_unless_equals_int(call->late_buffers, 0);
    fail_unless_equals_uint64(call->most_inside, DELAY);
    for (size_t start = RATE; start < 2 * RATE + RATE / 2; start += 800) {
        double db = audio_gain_db(audio_slice(said(), start, 800),
                                  audio_slice(call->heard.samples, start, 800));
        fail_unless(db < -11, "noise at %g dB", db);
    }
    fail_unless(audio_gain_db(audio_slice(said(), 3 * RATE, 2 * RATE),
                              audio_slice(call->heard.samples, 3 * RATE, 2 * RATE)) > -5);
}

GST_START_TEST(on_the_sending_side)
{
    Call call = {0};
    run_call(launch(CALL(ENHANCER, ""), __i__, TRUE), &call);
    fail_unless_equals_uint64(call.heard.received, LENGTH);
}
GST_END_TEST

/* A loss arrives as a GAP event with do-lost, and as a DISCONT without. */
GST_START_TEST(on_the_receiving_side_with_packet_loss)
{
    Call call = {.random = {3}, .loss = 0.05};
    run_call(launch(CALL("", ENHANCER), __i__ / METHOD_COUNT, __i__ % METHOD_COUNT), &call);
    fail_unless(call.dropped >= 8);
    fail_unless(call.heard.received >= LENGTH - (size_t)160 * call.dropped - DELAY);
}
GST_END_TEST

static Suite *call_suite(void)
{
    TCase *tcase;
    Suite *suite = make_suite("call", &tcase);
    ADD_FOR_EACH_METHOD(tcase, on_the_sending_side);
    tcase_add_loop_test(tcase, on_the_receiving_side_with_packet_loss, 0, 2 * METHOD_COUNT);
    return suite;
}

GST_CHECK_MAIN(call)
