/* The decoder for all that GStreamer has plugins for: uridecodebin into an appsink. */
#include "decoder.h"

#include "diagnosis.h"
#include "errors.h"
#include "feeder.h"
#include "tracks.h"
#include "unpacker.h"

#include <gst/app/gstappsink.h>

#define READ_AHEAD_BYTES 65536 /* of a network stream */
#define READ_AHEAD_BUFFERS 16
#define BUS_INTERVAL (20 * GST_MSECOND)

typedef struct
{
  Decoder decoder;
  GstElement *pipeline;
  GstAppSink *sink;
  Feeder feeder;
  Tracks tracks;
  Unpacker *unpacker;
  gchar *missing_plugin;
} PipelineDecoder;

static GstPadProbeReturn
collect_metadata (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *probe, gpointer user_data)
{
  Metadata *metadata = user_data;
  if (!(GST_PAD_PROBE_INFO_TYPE (probe) & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM))
    return GST_PAD_PROBE_REMOVE; /* with the first buffer, the metadata passes to the reader */
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (probe);
  if (GST_EVENT_TYPE (event) == GST_EVENT_TAG) {
    GstTagList *tags;
    gst_event_parse_tag (event, &tags);
    metadata_add_tags (metadata, tags);
  } else if (GST_EVENT_TYPE (event) == GST_EVENT_TOC && !metadata->chapters) {
    gst_event_parse_toc (event, &metadata->chapters, NULL);
  }
  return GST_PAD_PROBE_OK;
}

/* `cause` is NULL if GStreamer only found nothing to decode. */
static gboolean
explain_failure (PipelineDecoder *self, const gchar *cause, GError **error)
{
  const gchar *name = self->feeder.span.input->name;
  gint tracks = g_atomic_int_get (&self->tracks.total);
  if (self->missing_plugin)
    return FAIL (error, "cannot read %s: %s%s", name, self->missing_plugin,
        tracks > 1 ? ", or --track takes another track" : "");
  if (tracks > 0 && tracks < self->tracks.wanted)
    return FAIL (error, NO_SUCH_TRACK, name, self->tracks.wanted, tracks);
  if (cause)
    return FAIL (error, "cannot read %s: %s", name, cause);
  return FAIL (error, "%s holds no audio that libsndfile or GStreamer recognises", name);
}

static gboolean
check_bus (PipelineDecoder *self, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (self->pipeline);
  for (;;) {
    g_autoptr (GstMessage) message = gst_bus_pop_filtered (
        bus, GST_MESSAGE_ERROR | GST_MESSAGE_ELEMENT | GST_MESSAGE_APPLICATION);
    if (!message)
      return TRUE;
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_APPLICATION)
      return explain_failure (self, NULL, error);
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
      g_autofree gchar *cause = diagnose_error (message);
      return explain_failure (self, cause, error);
    }
    if (!self->missing_plugin)
      self->missing_plugin = diagnose_missing_plugin (message);
  }
}

static void
describe_stream (PipelineDecoder *self)
{
  Decoder *decoder = &self->decoder;
  gint stored_as = g_atomic_int_get (&self->tracks.stored_as);
  if (stored_as != STORED_AS_DECODED)
    decoder->format.encoding = stored_as;
  decoder->tracks = MAX (g_atomic_int_get (&self->tracks.total), 1);
  if (decoder->seconds > 0)
    return;
  gint64 duration = 0;
  gst_pad_peer_query_duration (self->tracks.sink, GST_FORMAT_TIME, &duration);
  decoder->seconds = (gdouble) MAX (duration, 0) / GST_SECOND;
}

static gboolean
read_block (Decoder *decoder, Block *block, GError **error)
{
  PipelineDecoder *self = (PipelineDecoder *) decoder;
  for (;;) {
    *block = unpacker_pull (self->unpacker, &decoder->format);
    if (block->frames > 0) {
      describe_stream (self);
      return TRUE;
    }
    g_autoptr (GstSample) sample = gst_app_sink_try_pull_sample (self->sink, BUS_INTERVAL);
    gboolean ended = !sample && gst_app_sink_is_eos (self->sink);
    g_autofree gchar *dead_end = sample ? NULL : diagnose_dead_end (GST_BIN (self->pipeline));
    if (!check_bus (self, error))
      return FALSE;
    if (dead_end)
      return explain_failure (self, dead_end, error);
    /* qtdemux can drop the last frame of a track whose start is trimmed, as AAC's is. */
    gboolean may_be_short = g_atomic_int_get (&self->tracks.is_mp4) && !decoder->format.encoding;
    if (ended && !(may_be_short && unpacker_fill_last_frame (self->unpacker)))
      return TRUE;
    if (sample && !unpacker_push (self->unpacker, sample))
      return explain_failure (self, "its decoder does not say what format it gives", error);
  }
}

static void
free_decoder (Decoder *decoder)
{
  PipelineDecoder *self = (PipelineDecoder *) decoder;
  g_atomic_int_set (&self->feeder.span.input->abandoned, TRUE);
  gst_element_set_state (self->pipeline, GST_STATE_NULL);
  g_atomic_int_set (&self->feeder.span.input->abandoned, FALSE);
  gst_object_unref (self->tracks.sink);
  gst_object_unref (self->pipeline);
  unpacker_free (self->unpacker);
  g_free (self->missing_plugin);
  g_free (self);
}

Decoder *
pipeline_decoder_new (Span span, gint track, Metadata *metadata, GError **error)
{
  g_autoptr (GstElement) source = gst_element_factory_make ("uridecodebin", NULL);
  g_autoptr (GstElement) sink = gst_element_factory_make ("appsink", NULL);
  if (!source || !sink) {
    g_set_error (error, TOOL_ERROR, 0,
        "cannot read %s without the package gstreamer1.0-plugins-base", span.input->name);
    return NULL;
  }
  PipelineDecoder *self = g_new (PipelineDecoder, 1);
  *self = (PipelineDecoder){
      .decoder = {.read = read_block, .free = free_decoder},
      .pipeline = gst_object_ref_sink (gst_pipeline_new (NULL)),
      .sink = GST_APP_SINK (sink),
      .feeder = {.span = span},
      .tracks = {.wanted = track, .sink = gst_element_get_static_pad (sink, "sink")},
      .unpacker = unpacker_new (),
  };
  gst_bin_add_many (
      GST_BIN (self->pipeline), gst_object_ref_sink (source), gst_object_ref_sink (sink), NULL);
  g_autoptr (GstCaps) audio = gst_caps_new_empty_simple ("audio/x-raw");
  g_object_set (source, "caps", audio, "buffer-size", READ_AHEAD_BYTES, NULL);
  g_object_set (sink, "caps", audio, "sync", FALSE, "max-buffers", READ_AHEAD_BUFFERS, NULL);
  feeder_connect (&self->feeder, source);
  tracks_connect (&self->tracks, source);
  gst_pad_add_probe (
      self->tracks.sink, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, collect_metadata, metadata, NULL);
  gst_element_set_state (self->pipeline, GST_STATE_PLAYING); /* a failure shows on the bus */
  return &self->decoder;
}
