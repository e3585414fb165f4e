#include "gstpdenhancestream.h"

#include "gstpdenhancemessage.h"
#include "gstpdenhancesamples.h"

/* A buffer's flags that tell of its samples, and not of its memory. */
#define CONTENT_FLAGS (~(guint) (GST_MINI_OBJECT_FLAG_LAST - 1) & ~GST_BUFFER_FLAG_TAG_MEMORY)

void
gst_pd_enhance_stream_init (
    GstPdEnhanceStream *stream, GstBaseTransform *element, GstPdEnhanceSettings *settings)
{
  *stream = (GstPdEnhanceStream){
      .element = GST_ELEMENT (element),
      .segment = &element->segment,
      .settings = settings,
  };
  gst_pd_enhance_output_init (&stream->output, element->srcpad);
}

void
gst_pd_enhance_stream_clear (GstPdEnhanceStream *stream)
{
  g_clear_pointer (&stream->channels, gst_pd_enhance_channels_free);
  gst_pd_enhance_output_clear (&stream->output);
}

/* Called for each frame, so that a ramp is the same for any buffer size. */
static void
sync_controllers (gpointer user_data, guint64 position)
{
  GstPdEnhanceStream *stream = user_data;
  if (!gst_object_has_active_control_bindings (GST_OBJECT_CAST (stream->element)))
    return;
  GstClockTime time = gst_pd_enhance_timeline_time_at (&stream->output.timeline, position);
  if (stream->segment->format == GST_FORMAT_TIME)
    time = gst_segment_to_stream_time (stream->segment, GST_FORMAT_TIME, time);
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT_CAST (stream->element), time);
}

static void
on_frame (gpointer user_data, gint channel, const pde_frame *frame)
{
  GstPdEnhanceStream *stream = user_data;
  gst_pd_enhance_level_note_frame (&stream->output.level, frame);
  if (!g_atomic_int_get (&stream->settings->post_messages))
    return;
  GstStructure *fields =
      gst_pd_enhance_describe_frame (frame, &stream->output.timeline, stream->segment);
  if (stream->names_channels)
    gst_structure_set (fields, "channel", G_TYPE_INT, channel, NULL);
  gst_element_post_message (
      stream->element, gst_message_new_element (GST_OBJECT_CAST (stream->element), fields));
}

static gboolean
succeeded (GstPdEnhanceStream *stream, pde_status status)
{
  if (status != PDE_OK)
    GST_ELEMENT_ERROR (
        stream->element, LIBRARY, SETTINGS, ("%s", pde_status_text (status)), (NULL));
  return status == PDE_OK;
}

static gboolean
make_channels (GstPdEnhanceStream *stream)
{
  GstPdEnhanceListener listener = {on_frame, sync_controllers, stream};
  g_clear_pointer (&stream->channels, gst_pd_enhance_channels_free);
  return succeeded (stream,
      gst_pd_enhance_channels_new (stream->settings, &stream->info, listener, &stream->channels));
}

gboolean
gst_pd_enhance_stream_start (GstPdEnhanceStream *stream)
{
  GstAudioInfo info;
  gst_audio_info_set_format (&info, GST_AUDIO_FORMAT_F32, GST_PD_ENHANCE_INITIAL_RATE, 1, NULL);
  return gst_pd_enhance_stream_set_format (stream, &info) && make_channels (stream);
}

void
gst_pd_enhance_stream_stop (GstPdEnhanceStream *stream)
{
  g_clear_pointer (&stream->channels, gst_pd_enhance_channels_free);
  gst_pd_enhance_stream_reset (stream);
}

gboolean
gst_pd_enhance_stream_has_format (const GstPdEnhanceStream *stream, const GstAudioInfo *info)
{
  const GstAudioInfo *own = &stream->info;
  if (info->channels == 1) /* mono is the same wherever it stands */
    return own->channels == 1 && info->rate == own->rate && info->finfo == own->finfo;
  return gst_audio_info_is_equal (info, own);
}

gboolean
gst_pd_enhance_stream_set_format (GstPdEnhanceStream *stream, const GstAudioInfo *info)
{
  if (!succeeded (stream, gst_pd_enhance_settings_set_rate (stream->settings, info->rate)))
    return FALSE;
  stream->info = *info;
  if (stream->channels && !gst_pd_enhance_channels_follow_format (stream->channels, info))
    g_clear_pointer (&stream->channels, gst_pd_enhance_channels_free);
  stream->output.format = GST_AUDIO_INFO_FORMAT (info);
  gst_pd_enhance_timeline_set_format (&stream->output.timeline, info);
  return TRUE;
}

/* Leaves the cores ready for `input`, in the current run or in a new one. */
static GstFlowReturn
prepare_for (GstPdEnhanceStream *stream, GstBuffer *input)
{
  GstPdEnhanceTimeline *timeline = &stream->output.timeline;
  gboolean same_cores =
      stream->channels && gst_pd_enhance_channels_follow_settings (stream->channels);
  if (same_cores && gst_pd_enhance_stream_holds_audio (stream) &&
      gst_pd_enhance_timeline_continues (timeline, input))
    return GST_FLOW_OK;

  GstFlowReturn flow = gst_pd_enhance_stream_drain (stream);
  if (flow != GST_FLOW_OK && flow != GST_FLOW_NOT_LINKED)
    return flow;
  if (!same_cores && !make_channels (stream))
    return GST_FLOW_ERROR;
  gst_pd_enhance_timeline_begin (timeline, input, stream->segment);
  gst_pd_enhance_level_restart (&stream->output.level);
  sync_controllers (stream, 0);
  gst_pd_enhance_channels_follow_settings (stream->channels);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_pd_enhance_stream_admit (GstPdEnhanceStream *stream, GstBuffer *input, GstClockTime clipped)
{
  GstFlowReturn flow = GST_FLOW_OK;
  if (gst_buffer_get_size (input) > 0)
    flow = prepare_for (stream, input);
  else if (GST_BUFFER_FLAGS (input) & GST_PD_ENHANCE_BREAK_FLAGS)
    flow = gst_pd_enhance_stream_drain (stream);
  if (flow == GST_FLOW_OK)
    gst_pd_enhance_output_expect (&stream->output, input, clipped);
  return flow;
}

gboolean
gst_pd_enhance_stream_process (GstPdEnhanceStream *stream, GstBuffer *input, GstBuffer *output)
{
  gboolean gap = GST_BUFFER_FLAG_IS_SET (input, GST_BUFFER_FLAG_GAP);
  GstMapInfo to;
  if (!gst_buffer_map (output, &to, GST_MAP_READWRITE))
    return FALSE;
  GstMapInfo from = to;
  if (input != output && !gst_buffer_map (input, &from, GST_MAP_READ)) {
    gst_buffer_unmap (output, &to);
    return FALSE;
  }

  /* In reverse play, the sink turns each buffer round; only that order is continuous. */
  gst_pd_enhance_channels_process (stream->channels, gap ? NULL : from.data, to.data,
      to.size / stream->info.bpf, stream->output.timeline.reverse);
  GST_BUFFER_FLAG_UNSET (output, CONTENT_FLAGS);
  if (gap && gst_pd_enhance_samples_are_silent (stream->info.finfo->format, to.data, to.size))
    GST_BUFFER_FLAG_SET (output, GST_BUFFER_FLAG_GAP);

  if (input != output)
    gst_buffer_unmap (input, &from);
  gst_buffer_unmap (output, &to);
  return TRUE;
}

static GstFlowReturn
push_all_but (GstPdEnhanceStream *stream, GstBuffer *buffer, gsize delay)
{
  stream->output.add_level_meta = g_atomic_int_get (&stream->settings->audio_level_meta);
  GstFlowReturn flow = gst_pd_enhance_output_push (&stream->output, buffer, delay);
  /* GstBaseTransform answers position queries from this, as it has pushed nothing itself. */
  const GstPdEnhanceTimeline *timeline = &stream->output.timeline;
  if (stream->segment->format == GST_FORMAT_TIME)
    stream->segment->position = gst_pd_enhance_timeline_time_at (timeline, timeline->sent);
  return flow;
}

GstFlowReturn
gst_pd_enhance_stream_push (GstPdEnhanceStream *stream, GstBuffer *output)
{
  return push_all_but (stream, output, gst_pd_enhance_channels_delay (stream->channels));
}

gboolean
gst_pd_enhance_stream_holds_audio (const GstPdEnhanceStream *stream)
{
  return stream->output.timeline.received > stream->output.timeline.sent;
}

GstFlowReturn
gst_pd_enhance_stream_drain (GstPdEnhanceStream *stream)
{
  if (!gst_pd_enhance_stream_holds_audio (stream))
    return GST_FLOW_OK;
  gsize size = gst_pd_enhance_channels_delay (stream->channels) * stream->info.bpf;
  guint8 *tail = g_malloc (size);
  gst_pd_enhance_channels_drain (stream->channels, tail, stream->output.timeline.reverse);
  return push_all_but (stream, gst_buffer_new_wrapped (tail, size), 0);
}

void
gst_pd_enhance_stream_reset (GstPdEnhanceStream *stream)
{
  if (stream->channels)
    gst_pd_enhance_channels_reset (stream->channels);
  gst_pd_enhance_output_discard (&stream->output);
}
