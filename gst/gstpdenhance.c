/**
 * SECTION:element-pdenhance
 * @title: pdenhance
 *
 * Suppresses noise in telephone-band speech and tracks its pitch. The output is as long as the
 * input and carries its timestamps.
 *
 * While #GstPdEnhance:post-messages is %TRUE, it posts an element message named `pdenhance` for
 * each 16 ms of audio, with these fields:
 *
 * * #guint64 `timestamp`, `stream-time`, `running-time`, `duration`: of the audio described
 * * #gboolean `voiced`: whether the frame has a pitch
 * * #gdouble `p0`: the fundamental period in seconds, or 0 if unvoiced
 * * #gdouble `f0`: the same in Hz, or 0 if unvoiced
 * * #gdouble `periodicity`: the confidence, from 0 to 1
 * * #gdouble `snr`: the frame's estimated signal-to-noise ratio in dB
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 -m filesrc location=in.wav ! decodebin ! audioconvert ! audioresample ! \
 *     pdenhance ! audioconvert ! wavenc ! filesink location=out.wav
 * ]|
 */

#include "gstpdenhanceprops.h"
#include "gstpdenhancetimeline.h"

#include <gst/audio/gstaudiofilter.h>

#define CAPS "audio/x-raw, format=" GST_AUDIO_NE (F32) ", rate=8000, channels=1, layout=interleaved"

enum
{
  PROP_POST_MESSAGES = 1,
  PROP_FIRST_PARAM, /* the core's parameters follow, in its order */
};

G_DECLARE_FINAL_TYPE (GstPdEnhance, gst_pd_enhance, GST, PD_ENHANCE, GstAudioFilter)

struct _GstPdEnhance
{
  GstAudioFilter parent;

  pde_config *config;      /* under the object lock */
  gboolean config_changed; /* atomic: the core has yet to follow */
  gboolean post_messages;  /* atomic */

  /* The rest belongs to the streaming thread. */
  pde_state *core;
  gboolean running; /* the core holds samples */
  GstPdEnhanceTimeline timeline;
};

G_DEFINE_TYPE (GstPdEnhance, gst_pd_enhance, GST_TYPE_AUDIO_FILTER)

#define PARENT_TRANSFORM GST_BASE_TRANSFORM_CLASS (gst_pd_enhance_parent_class)

/* Properties */

static GstClockTime
gst_pd_enhance_get_latency (GstPdEnhance *self)
{
  GST_OBJECT_LOCK (self);
  gsize delay = pde_config_delay (self->config);
  GST_OBJECT_UNLOCK (self);
  return gst_util_uint64_scale_int (delay, GST_SECOND, GST_PD_ENHANCE_RATE);
}

static void
gst_pd_enhance_set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstPdEnhance *self = GST_PD_ENHANCE (object);
  if (id == PROP_POST_MESSAGES) {
    g_atomic_int_set (&self->post_messages, g_value_get_boolean (value));
    return;
  }

  GstClockTime old_latency = gst_pd_enhance_get_latency (self);
  GST_OBJECT_LOCK (self);
  pde_status status =
      pde_config_set (self->config, id - PROP_FIRST_PARAM, gst_pd_enhance_value_get (value));
  g_atomic_int_set (&self->config_changed, TRUE);
  GST_OBJECT_UNLOCK (self);

  if (status != PDE_OK)
    g_warning ("%s: %s", spec->name, pde_status_text (status));
  if (gst_pd_enhance_get_latency (self) != old_latency)
    gst_element_post_message (GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static void
gst_pd_enhance_get_property (GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  GstPdEnhance *self = GST_PD_ENHANCE (object);
  gdouble number = g_atomic_int_get (&self->post_messages);
  if (id != PROP_POST_MESSAGES) {
    GST_OBJECT_LOCK (self);
    if (pde_config_get (self->config, id - PROP_FIRST_PARAM, &number) != PDE_OK)
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
    GST_OBJECT_UNLOCK (self);
  }
  gst_pd_enhance_value_set (value, number);
}

/* Passes changed properties on to the core. FALSE if that takes a new core. */
static gboolean
gst_pd_enhance_follow_properties (GstPdEnhance *self)
{
  if (!g_atomic_int_get (&self->config_changed))
    return TRUE;
  gboolean followed = TRUE;
  gdouble value;
  GST_OBJECT_LOCK (self);
  for (pde_param param = 0; pde_config_get (self->config, param, &value) == PDE_OK; param++)
    followed &= pde_set (self->core, param, value) == PDE_OK;
  g_atomic_int_set (&self->config_changed, !followed);
  GST_OBJECT_UNLOCK (self);
  return followed;
}

/* Frames */

static GstClockTime
to_stream_time (const GstSegment *segment, GstClockTime time)
{
  if (segment->format != GST_FORMAT_TIME)
    return time;
  return gst_segment_to_stream_time (segment, GST_FORMAT_TIME, time);
}

static GstClockTime
to_running_time (const GstSegment *segment, GstClockTime time)
{
  if (segment->format != GST_FORMAT_TIME)
    return time;
  return gst_segment_to_running_time (segment, GST_FORMAT_TIME, time);
}

static void
gst_pd_enhance_sync_controllers (GstPdEnhance *self, guint64 position)
{
  if (!gst_object_has_active_control_bindings (GST_OBJECT (self)))
    return;
  GstClockTime time = to_stream_time (&GST_BASE_TRANSFORM (self)->segment,
      gst_pd_enhance_timeline_time_at (&self->timeline, position));
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (self), time);
}

static void
gst_pd_enhance_post_frame (GstPdEnhance *self, const pde_frame *frame)
{
  const GstSegment *segment = &GST_BASE_TRANSFORM (self)->segment;
  GstClockTime duration;
  GstClockTime time =
      gst_pd_enhance_timeline_span (&self->timeline, frame->position, frame->length, &duration);
  /* clang-format off */
  GstStructure *fields = gst_structure_new ("pdenhance",
      "timestamp", G_TYPE_UINT64, time,
      "stream-time", G_TYPE_UINT64, to_stream_time (segment, time),
      "running-time", G_TYPE_UINT64, to_running_time (segment, time),
      "duration", G_TYPE_UINT64, duration,
      "voiced", G_TYPE_BOOLEAN, (gboolean) frame->voiced,
      "p0", G_TYPE_DOUBLE, frame->p0,
      "f0", G_TYPE_DOUBLE, frame->f0,
      "periodicity", G_TYPE_DOUBLE, frame->periodicity,
      "snr", G_TYPE_DOUBLE, frame->snr, NULL);
  /* clang-format on */
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_element (GST_OBJECT (self), fields));
}

static void
gst_pd_enhance_on_frame (const pde_frame *frame, gpointer user_data)
{
  GstPdEnhance *self = user_data;
  if (g_atomic_int_get (&self->post_messages))
    gst_pd_enhance_post_frame (self, frame);
  /* For the centre of the next frame, so that a ramp is the same for any buffer size. */
  gst_pd_enhance_sync_controllers (self, frame->position + frame->length * 3 / 2);
  gst_pd_enhance_follow_properties (self);
}

/* Audio */

static gboolean
gst_pd_enhance_make_core (GstPdEnhance *self)
{
  pde_state *core;
  GST_OBJECT_LOCK (self);
  pde_status status = pde_new (self->config, &core);
  g_atomic_int_set (&self->config_changed, status != PDE_OK);
  GST_OBJECT_UNLOCK (self);
  if (status != PDE_OK) {
    GST_ELEMENT_ERROR (self, LIBRARY, SETTINGS, ("%s", pde_status_text (status)), (NULL));
    return FALSE;
  }
  pde_free (self->core);
  self->core = core;
  pde_set_frame_callback (core, gst_pd_enhance_on_frame, self);
  return TRUE;
}

static void
reverse_samples (gfloat *samples, gsize count)
{
  for (gsize i = 0; i < count / 2; i++) {
    gfloat swapped = samples[i];
    samples[i] = samples[count - 1 - i];
    samples[count - 1 - i] = swapped;
  }
}

static gboolean
is_silence (const gfloat *samples, gsize count)
{
  for (gsize i = 0; i < count; i++)
    if (samples[i] != 0)
      return FALSE;
  return TRUE;
}

/* Unmaps what the core wrote, keeps its last `count` samples, and dates them. Anything before
 * those is the core's delay at the start of a run. */
static void
gst_pd_enhance_finish_buffer (GstPdEnhance *self, GstBuffer *buffer, GstMapInfo *map, gsize count)
{
  gsize size = count * sizeof (gfloat);
  gsize skipped = map->size - size;
  if (self->timeline.reverse)
    reverse_samples ((gfloat *) (map->data + skipped), count);
  gst_buffer_unmap (buffer, map);
  gst_buffer_resize (buffer, (gssize) skipped, (gssize) size);
  gst_pd_enhance_timeline_stamp (&self->timeline, buffer);
}

/* Ends the run, and pushes the samples that the core still holds. */
static GstFlowReturn
gst_pd_enhance_drain (GstPdEnhance *self)
{
  if (!self->running)
    return GST_FLOW_OK;
  self->running = FALSE;
  GstBuffer *tail = gst_buffer_new_allocate (NULL, pde_delay (self->core) * sizeof (gfloat), NULL);
  GstMapInfo map;
  gst_buffer_map (tail, &map, GST_MAP_WRITE);
  pde_drain (self->core, (gfloat *) map.data);
  gst_pd_enhance_finish_buffer (self, tail, &map, self->timeline.received - self->timeline.sent);
  /* Directly: the base class would put the DISCONT of the next input on it. */
  return gst_pad_push (GST_BASE_TRANSFORM_SRC_PAD (self), tail);
}

static void
gst_pd_enhance_start_afresh (GstPdEnhance *self)
{
  pde_reset (self->core);
  self->running = FALSE;
  gst_pd_enhance_timeline_forget (&self->timeline);
}

/* Leaves the core ready for `buffer`, in the current run or in a new one. */
static GstFlowReturn
gst_pd_enhance_prepare_for (GstPdEnhance *self, GstBuffer *buffer)
{
  gboolean same_core = gst_pd_enhance_follow_properties (self);
  if (self->running && same_core && gst_pd_enhance_timeline_continues (&self->timeline, buffer))
    return GST_FLOW_OK;

  GstFlowReturn flow = gst_pd_enhance_drain (self);
  if (flow != GST_FLOW_OK && flow != GST_FLOW_NOT_LINKED)
    return flow;
  if (!same_core && !gst_pd_enhance_make_core (self))
    return GST_FLOW_ERROR;
  gst_pd_enhance_timeline_begin (&self->timeline, buffer, &GST_BASE_TRANSFORM (self)->segment);
  gst_pd_enhance_sync_controllers (self, 0);
  gst_pd_enhance_follow_properties (self);
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_pd_enhance_submit_input_buffer (GstBaseTransform *base, gboolean is_discont, GstBuffer *input)
{
  GstPdEnhance *self = GST_PD_ENHANCE (base);
  gsize size = gst_buffer_get_size (input);
  if (size % sizeof (gfloat) != 0) {
    gst_buffer_unref (input);
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
        ("A buffer of %" G_GSIZE_FORMAT " bytes is not a whole number of samples", size),
        ("Put rawaudioparse before this element"));
    return GST_FLOW_ERROR;
  }

  /* The parents renegotiate, clip to the segment, and queue what is left. */
  GstFlowReturn flow = PARENT_TRANSFORM->submit_input_buffer (base, is_discont, input);
  GstBuffer *queued = base->queued_buf;
  if (flow != GST_FLOW_OK || !queued)
    return flow;

  gboolean empty = gst_buffer_get_size (queued) == 0;
  if (!empty)
    flow = gst_pd_enhance_prepare_for (self, queued);
  else if (GST_BUFFER_IS_DISCONT (queued))
    flow = gst_pd_enhance_drain (self);
  if (empty || flow != GST_FLOW_OK)
    gst_clear_buffer (&base->queued_buf);
  return flow;
}

static GstFlowReturn
gst_pd_enhance_transform (GstBaseTransform *base, GstBuffer *input, GstBuffer *output)
{
  GstPdEnhance *self = GST_PD_ENHANCE (base);
  GstPdEnhanceTimeline *timeline = &self->timeline;
  GstMapInfo map;
  gst_buffer_set_size (output, (gssize) gst_buffer_get_size (input));
  if (!gst_buffer_map (output, &map, GST_MAP_WRITE)) {
    GST_ELEMENT_ERROR (self, RESOURCE, WRITE, ("Cannot map an output buffer"), (NULL));
    return GST_FLOW_ERROR;
  }
  gfloat *samples = (gfloat *) map.data;
  gsize count = gst_buffer_extract (input, 0, samples, map.size) / sizeof (gfloat);
  /* In reverse play, the sink turns each buffer round; only that order is continuous. */
  if (timeline->reverse)
    reverse_samples (samples, count);

  gboolean gap = GST_BUFFER_FLAG_IS_SET (input, GST_BUFFER_FLAG_GAP);
  pde_process (self->core, gap ? NULL : samples, samples, count);
  self->running = TRUE;
  timeline->received += count;
  if (gap && is_silence (samples, count))
    GST_BUFFER_FLAG_SET (output, GST_BUFFER_FLAG_GAP);

  guint64 inside = timeline->received - timeline->sent;
  gst_pd_enhance_finish_buffer (self, output, &map, inside - MIN (inside, pde_delay (self->core)));
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_pd_enhance_generate_output (GstBaseTransform *base, GstBuffer **output)
{
  GstFlowReturn flow = PARENT_TRANSFORM->generate_output (base, output);
  if (*output && (flow != GST_FLOW_OK || gst_buffer_get_size (*output) == 0))
    gst_clear_buffer (output);
  return flow;
}

/* Events, queries and states */

static gboolean
gst_pd_enhance_sink_event (GstBaseTransform *base, GstEvent *event)
{
  GstPdEnhance *self = GST_PD_ENHANCE (base);
  GstFlowReturn flow = GST_FLOW_OK;
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_EOS:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_GAP:
      flow = gst_pd_enhance_drain (self);
      break;
    case GST_EVENT_SEGMENT:
      flow = gst_pd_enhance_drain (self);
      gst_pd_enhance_timeline_forget (&self->timeline);
      break;
    case GST_EVENT_STREAM_START:
      flow = gst_pd_enhance_drain (self);
      gst_pd_enhance_start_afresh (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      gst_pd_enhance_start_afresh (self);
      break;
    default:
      break;
  }
  /* An event cannot carry this upstream, and after EOS no buffer will. */
  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  return PARENT_TRANSFORM->sink_event (base, event);
}

static gboolean
gst_pd_enhance_query (GstBaseTransform *base, GstPadDirection direction, GstQuery *query)
{
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_SCHEDULING) {
    gst_query_add_scheduling_mode (query, GST_PAD_MODE_PUSH); /* a delay rules out pulling */
    return TRUE;
  }
  if (!PARENT_TRANSFORM->query (base, direction, query))
    return FALSE;
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    GstClockTime own = gst_pd_enhance_get_latency (GST_PD_ENHANCE (base));
    gboolean live;
    GstClockTime min;
    GstClockTime max;
    gst_query_parse_latency (query, &live, &min, &max);
    gst_query_set_latency (query, live, min + own, GST_CLOCK_TIME_IS_VALID (max) ? max + own : max);
  }
  return TRUE;
}

static gboolean
gst_pd_enhance_start (GstBaseTransform *base)
{
  return gst_pd_enhance_make_core (GST_PD_ENHANCE (base));
}

static gboolean
gst_pd_enhance_stop (GstBaseTransform *base)
{
  GstPdEnhance *self = GST_PD_ENHANCE (base);
  g_clear_pointer (&self->core, pde_free);
  gst_pd_enhance_start_afresh (self);
  return TRUE;
}

static void
gst_pd_enhance_init (GstPdEnhance *self)
{
  pde_status status = pde_config_new (GST_PD_ENHANCE_RATE, &self->config);
  if (status != PDE_OK)
    g_error ("%s", pde_status_text (status)); /* as GLib does when memory runs out */
  self->post_messages = TRUE;
  gst_pd_enhance_timeline_init (&self->timeline);
}

static void
gst_pd_enhance_finalize (GObject *object)
{
  GstPdEnhance *self = GST_PD_ENHANCE (object);
  pde_free (self->core);
  pde_config_free (self->config);
  gst_pd_enhance_timeline_clear (&self->timeline);
  G_OBJECT_CLASS (gst_pd_enhance_parent_class)->finalize (object);
}

static void
gst_pd_enhance_class_init (GstPdEnhanceClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  object_class->set_property = gst_pd_enhance_set_property;
  object_class->get_property = gst_pd_enhance_get_property;
  object_class->finalize = gst_pd_enhance_finalize;

  g_object_class_install_property (object_class, PROP_POST_MESSAGES,
      g_param_spec_boolean ("post-messages", "post-messages",
          "Post each frame's pitch and SNR on the bus", TRUE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING));
  for (pde_param param = 0; pde_param_describe (param); param++)
    g_object_class_install_property (object_class, PROP_FIRST_PARAM + param,
        gst_pd_enhance_param_spec (pde_param_describe (param)));

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Speech enhancer",
      "Filter/Effect/Audio", "Suppresses noise in telephone-band speech and tracks its pitch",
      "The pdenhance developers");
  GstCaps *caps = gst_caps_from_string (CAPS);
  gst_audio_filter_class_add_pad_templates (GST_AUDIO_FILTER_CLASS (klass), caps);
  gst_caps_unref (caps);

  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);
  transform_class->start = gst_pd_enhance_start;
  transform_class->stop = gst_pd_enhance_stop;
  transform_class->sink_event = gst_pd_enhance_sink_event;
  transform_class->query = gst_pd_enhance_query;
  transform_class->submit_input_buffer = gst_pd_enhance_submit_input_buffer;
  transform_class->generate_output = gst_pd_enhance_generate_output;
  transform_class->transform = gst_pd_enhance_transform;
  /* An input buffer's flags and metas describe other samples than its output buffer holds. */
  transform_class->copy_metadata = NULL;
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_element_register (plugin, "pdenhance", GST_RANK_NONE, gst_pd_enhance_get_type ());
}

#define PACKAGE "pdenhance"
GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, pdenhance,
    "Noise suppression and pitch tracking for telephone-band speech", plugin_init, PDE_VERSION,
    "MIT/X11", PACKAGE, "Unknown package origin")
