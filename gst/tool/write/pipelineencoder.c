/* The encoder for FLAC and Ogg, where GStreamer keeps the tags, pictures and chapters that
 * libsndfile would drop; and for MP3 where libsndfile cannot write it. */
#include "encoder.h"

#include "errors.h"

#include <math.h>

typedef struct
{
  Encoder encoder;
  Order order;
  GstAudioInfo info;
  GstElement *bin;
  GstBus *bus;
  GstPad *feed;
  GstPad *drain;
  guint64 frames;
} PipelineEncoder;

/* From the elements to the output */

static GstFlowReturn
on_bytes (GstPad *pad, GstObject *parent G_GNUC_UNUSED, GstBuffer *buffer)
{
  PipelineEncoder *self = gst_pad_get_element_private (pad);
  GstMapInfo map;
  gboolean mapped = gst_buffer_map (buffer, &map, GST_MAP_READ);
  if (mapped) {
    output_write (self->order.output, map.data, map.size);
    gst_buffer_unmap (buffer, &map);
  }
  gst_buffer_unref (buffer);
  return mapped ? GST_FLOW_OK : GST_FLOW_ERROR;
}

static gboolean
on_event (GstPad *pad, GstObject *parent G_GNUC_UNUSED, GstEvent *event)
{
  PipelineEncoder *self = gst_pad_get_element_private (pad);
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS) {
    gst_bus_post (self->bus, gst_message_new_eos (NULL));
  } else if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT) {
    const GstSegment *segment;
    gst_event_parse_segment (event, &segment);
    if (segment->format == GST_FORMAT_BYTES && self->frames > 0)
      self->order.output->position = (gint64) segment->start;
  }
  gst_event_unref (event);
  return TRUE;
}

/* flacenc goes back to write its length and checksum only if it is told that it can. */
static gboolean
on_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  const PipelineEncoder *self = gst_pad_get_element_private (pad);
  if (GST_QUERY_TYPE (query) != GST_QUERY_SEEKING)
    return gst_pad_query_default (pad, parent, query);
  gst_query_set_seeking (query, GST_FORMAT_BYTES, self->order.output->can_seek, 0, -1);
  return TRUE;
}

/* From the samples to the elements */

static gboolean
check_bus (PipelineEncoder *self, GstClockTime wait, GError **error)
{
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (self->bus, wait, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  if (!message || GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS)
    return TRUE;
  g_autoptr (GError) cause = NULL;
  gst_message_parse_error (message, &cause, NULL);
  return FAIL (error, "cannot write %s: %s", self->order.output->name, cause->message);
}

static gboolean
refuse_format (const PipelineEncoder *self, GError **error)
{
  const AudioFormat *audio = &self->order.audio;
  return FAIL (error, "cannot write %s: its encoder does not take %d channels at %d Hz; .wav does",
      self->order.output->name, audio->channels, audio->rate);
}

static GstBuffer *
pack (const GstAudioInfo *info, Block block)
{
  gsize size = block.frames * (gsize) info->bpf;
  if (GST_AUDIO_INFO_IS_FLOAT (info))
    return gst_buffer_new_memdup (block.samples, size);
  gpointer data = g_malloc (size);
  gfloat full_scale = ldexpf (1, GST_AUDIO_INFO_DEPTH (info) - 1);
  for (gsize i = 0; i < block.frames * (gsize) info->channels; i++) {
    gint32 sample = (gint32) (block.samples[i] * full_scale);
    if (GST_AUDIO_INFO_WIDTH (info) == 8)
      ((gint8 *) data)[i] = (gint8) sample;
    else if (GST_AUDIO_INFO_WIDTH (info) == 16)
      ((gint16 *) data)[i] = (gint16) sample;
    else
      ((gint32 *) data)[i] = sample;
  }
  return gst_buffer_new_wrapped (data, size);
}

static gboolean
write_block (Encoder *encoder, Block block, GError **error)
{
  PipelineEncoder *self = (PipelineEncoder *) encoder;
  GstBuffer *buffer = pack (&self->info, block);
  GST_BUFFER_PTS (buffer) = gst_util_uint64_scale_int (self->frames, GST_SECOND, self->info.rate);
  GstFlowReturn flow = gst_pad_push (self->feed, buffer);
  self->frames += block.frames;
  return check_bus (self, 0, error) && (flow == GST_FLOW_OK || refuse_format (self, error));
}

static gboolean
finish (Encoder *encoder, GError **error)
{
  PipelineEncoder *self = (PipelineEncoder *) encoder;
  gst_pad_push_event (self->feed, gst_event_new_eos ());
  return check_bus (self, GST_CLOCK_TIME_NONE, error);
}

static void
free_encoder (Encoder *encoder)
{
  PipelineEncoder *self = (PipelineEncoder *) encoder;
  gst_element_set_state (self->bin, GST_STATE_NULL);
  gst_object_unref (self->bin);
  gst_object_unref (self->bus);
  gst_object_unref (self->feed);
  gst_object_unref (self->drain);
  g_free (self);
}

/* Setting up */

static gchar *
describe_elements (const Order *order)
{
  const AudioFormat *audio = &order->audio;
  gint opus_bit_rate = audio->rate < 16000 ? 24000 : audio->rate < 32000 ? 32000 : 64000;
  switch (audio->encoding) {
    case SF_FORMAT_OPUS:
      return g_strdup_printf ("opusenc bitrate=%d ! oggmux", opus_bit_rate * audio->channels);
    case SF_FORMAT_VORBIS:
      return g_strdup ("vorbisenc ! oggmux");
    case FORMAT_MP3_SUBTYPE:
      return g_strdup_printf (
          "lamemp3enc target=bitrate cbr=true bitrate=%d", mp3_bit_rate (audio));
    default:
      return g_strdup ("flacenc");
  }
}

static const gchar *
sample_format (int encoding)
{
  switch (encoding) {
    case SF_FORMAT_VORBIS:
      return GST_AUDIO_NE (F32);
    case SF_FORMAT_PCM_24:
      return GST_AUDIO_NE (S24_32);
    case SF_FORMAT_PCM_U8:
      return "S8";
    default:
      return GST_AUDIO_NE (S16);
  }
}

/* Channels keep their order. If the encoder lacks their speakers, they take those that it has. */
static GstCaps *
negotiate (const PipelineEncoder *self)
{
  const AudioFormat *audio = &self->order.audio;
  g_autoptr (GstCaps) any_speakers = gst_caps_new_simple ("audio/x-raw", "format", G_TYPE_STRING,
      sample_format (audio->encoding), "layout", G_TYPE_STRING, "interleaved", "rate", G_TYPE_INT,
      audio->rate, "channels", G_TYPE_INT, audio->channels, NULL);
  GstCaps *wanted = gst_caps_copy (any_speakers);
  guint64 mask =
      audio->channels == 2 ? gst_audio_channel_get_fallback_mask (2) : audio->channel_mask;
  if (audio->channels > 1)
    gst_caps_set_simple (wanted, "channel-mask", GST_TYPE_BITMASK, mask, NULL);
  g_autoptr (GstCaps) offered = gst_pad_peer_query_caps (self->feed, any_speakers);
  if (gst_caps_can_intersect (wanted, offered))
    return wanted;
  gst_caps_unref (wanted);
  return gst_caps_is_empty (offered) ? NULL : gst_caps_fixate (g_steal_pointer (&offered));
}

static gboolean
start (PipelineEncoder *self, GError **error)
{
  g_autoptr (GstPad) first = gst_element_get_static_pad (self->bin, "sink");
  g_autoptr (GstPad) last = gst_element_get_static_pad (self->bin, "src");
  gst_pad_set_element_private (self->drain, self);
  gst_pad_set_chain_function (self->drain, on_bytes);
  gst_pad_set_event_function (self->drain, on_event);
  gst_pad_set_query_function (self->drain, on_query);
  gst_pad_set_active (self->drain, TRUE);
  gst_pad_set_active (self->feed, TRUE);
  gst_pad_link (self->feed, first);
  gst_pad_link (last, self->drain);
  gst_element_set_bus (self->bin, self->bus);
  gst_element_set_state (self->bin, GST_STATE_PLAYING);

  g_autoptr (GstCaps) caps = negotiate (self);
  if (!caps || !gst_audio_info_from_caps (&self->info, caps))
    return refuse_format (self, error);
  const Metadata *metadata = self->order.metadata;
  GstSegment segment;
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (self->feed, gst_event_new_stream_start ("enhanced"));
  gst_pad_push_event (self->feed, gst_event_new_caps (caps));
  gst_pad_push_event (self->feed, gst_event_new_segment (&segment));
  gst_pad_push_event (self->feed, gst_event_new_tag (gst_tag_list_copy (metadata->tags)));
  if (metadata->chapters)
    gst_pad_push_event (self->feed, gst_event_new_toc (metadata->chapters, FALSE));
  return check_bus (self, 0, error);
}

Encoder *
pipeline_encoder_new (const Order *order, GError **error)
{
  g_autofree gchar *elements = describe_elements (order);
  GstElement *bin = gst_parse_bin_from_description_full (
      elements, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  if (!bin) {
    gboolean is_ogg = (order->format->sndfile & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG;
    g_prefix_error (error,
        "cannot write %s without the package gstreamer1.0-plugins-%s: ", order->output->name,
        is_ogg ? "base" : "good");
    return NULL;
  }
  PipelineEncoder *self = g_new (PipelineEncoder, 1);
  *self = (PipelineEncoder){
      .encoder = {write_block, finish, free_encoder},
      .order = *order,
      .bin = gst_object_ref_sink (bin),
      .bus = gst_bus_new (),
      .feed = gst_object_ref_sink (gst_pad_new (NULL, GST_PAD_SRC)),
      .drain = gst_object_ref_sink (gst_pad_new (NULL, GST_PAD_SINK)),
  };
  if (start (self, error))
    return &self->encoder;
  free_encoder (&self->encoder);
  return NULL;
}
