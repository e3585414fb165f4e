#include "gstpdenhancebase.h"

#include "gstpdenhancemessage.h"

G_DEFINE_ABSTRACT_TYPE (GstPdEnhanceBase, gst_pd_enhance_base, GST_TYPE_AUDIO_FILTER)

#define PARENT_TRANSFORM GST_BASE_TRANSFORM_CLASS (gst_pd_enhance_base_parent_class)

/* Properties */

static void
gst_pd_enhance_base_announce_latency (GstPdEnhanceBase *self, GstClockTime old_latency)
{
  if (gst_pd_enhance_settings_get_latency (&self->settings) != old_latency)
    gst_element_post_message (GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static void
gst_pd_enhance_base_set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (object);
  GstClockTime old_latency = gst_pd_enhance_settings_get_latency (&self->settings);
  pde_status status =
      gst_pd_enhance_settings_set (&self->settings, id, gst_pd_enhance_value_get (value));
  if (status != PDE_OK)
    g_warning ("%s: %s", spec->name, pde_status_text (status));
  gst_pd_enhance_base_announce_latency (self, old_latency);
}

static void
gst_pd_enhance_base_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  gst_pd_enhance_value_set (
      value, gst_pd_enhance_settings_get (&GST_PD_ENHANCE_BASE (object)->settings, id));
}

static gboolean
gst_pd_enhance_base_follow_properties (GstPdEnhanceBase *self)
{
  return gst_pd_enhance_settings_update_core (&self->settings, self->core, &self->version);
}

/* Frames */

static void
gst_pd_enhance_base_sync_controllers (GstPdEnhanceBase *self, guint64 position)
{
  if (!gst_object_has_active_control_bindings (GST_OBJECT_CAST (self)))
    return;
  const GstSegment *segment = &GST_BASE_TRANSFORM_CAST (self)->segment;
  GstClockTime time = gst_pd_enhance_timeline_time_at (&self->timeline, position);
  if (segment->format == GST_FORMAT_TIME)
    time = gst_segment_to_stream_time (segment, GST_FORMAT_TIME, time);
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT_CAST (self), time);
}

static void
gst_pd_enhance_base_on_frame (const pde_frame *frame, gpointer user_data)
{
  GstPdEnhanceBase *self = user_data;
  if (g_atomic_int_get (&self->settings.post_messages)) {
    GstStructure *fields = gst_pd_enhance_describe_frame (
        frame, &self->timeline, &GST_BASE_TRANSFORM_CAST (self)->segment);
    gst_element_post_message (
        GST_ELEMENT_CAST (self), gst_message_new_element (GST_OBJECT_CAST (self), fields));
  }
  /* For the centre of the next frame, so that a ramp is the same for any buffer size. */
  gst_pd_enhance_base_sync_controllers (self, frame->position + frame->length * 3 / 2);
  gst_pd_enhance_base_follow_properties (self);
}

/* Audio */

static gboolean
gst_pd_enhance_base_make_core (GstPdEnhanceBase *self)
{
  pde_state *core;
  pde_status status = gst_pd_enhance_settings_make_core (&self->settings, &core, &self->version);
  if (status != PDE_OK) {
    GST_ELEMENT_ERROR (self, LIBRARY, SETTINGS, ("%s", pde_status_text (status)), (NULL));
    return FALSE;
  }
  pde_free (self->core);
  self->core = core;
  pde_set_frame_callback (core, gst_pd_enhance_base_on_frame, self);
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
gst_pd_enhance_base_finish_buffer (
    GstPdEnhanceBase *self, GstBuffer *buffer, GstMapInfo *map, gsize count)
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
gst_pd_enhance_base_drain (GstPdEnhanceBase *self)
{
  if (!self->running)
    return GST_FLOW_OK;
  self->running = FALSE;
  GstBuffer *tail = gst_buffer_new_allocate (NULL, pde_delay (self->core) * sizeof (gfloat), NULL);
  GstMapInfo map;
  gst_buffer_map (tail, &map, GST_MAP_WRITE);
  pde_drain (self->core, (gfloat *) map.data);
  gst_pd_enhance_base_finish_buffer (
      self, tail, &map, self->timeline.received - self->timeline.sent);
  /* Directly: the base class would put the DISCONT of the next input on it. */
  return gst_pad_push (GST_BASE_TRANSFORM_SRC_PAD (self), tail);
}

static void
gst_pd_enhance_base_start_afresh (GstPdEnhanceBase *self)
{
  pde_reset (self->core);
  self->running = FALSE;
  gst_pd_enhance_timeline_forget (&self->timeline);
}

/* Leaves the core ready for `buffer`, in the current run or in a new one. */
static GstFlowReturn
gst_pd_enhance_base_prepare_for (GstPdEnhanceBase *self, GstBuffer *buffer)
{
  gboolean same_core = gst_pd_enhance_base_follow_properties (self);
  if (self->running && same_core && gst_pd_enhance_timeline_continues (&self->timeline, buffer))
    return GST_FLOW_OK;

  GstFlowReturn flow = gst_pd_enhance_base_drain (self);
  if (flow != GST_FLOW_OK && flow != GST_FLOW_NOT_LINKED)
    return flow;
  if (!same_core && !gst_pd_enhance_base_make_core (self))
    return GST_FLOW_ERROR;
  gst_pd_enhance_timeline_begin (&self->timeline, buffer, &GST_BASE_TRANSFORM (self)->segment);
  gst_pd_enhance_base_sync_controllers (self, 0);
  gst_pd_enhance_base_follow_properties (self);
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_pd_enhance_base_submit_input_buffer (
    GstBaseTransform *base, gboolean is_discont, GstBuffer *input)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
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
    flow = gst_pd_enhance_base_prepare_for (self, queued);
  else if (GST_BUFFER_IS_DISCONT (queued))
    flow = gst_pd_enhance_base_drain (self);
  if (empty || flow != GST_FLOW_OK)
    gst_clear_buffer (&base->queued_buf);
  return flow;
}

static GstFlowReturn
gst_pd_enhance_base_transform (GstBaseTransform *base, GstBuffer *input, GstBuffer *output)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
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
  gst_pd_enhance_base_finish_buffer (
      self, output, &map, inside - MIN (inside, pde_delay (self->core)));
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_pd_enhance_base_generate_output (GstBaseTransform *base, GstBuffer **output)
{
  GstFlowReturn flow = PARENT_TRANSFORM->generate_output (base, output);
  if (*output && (flow != GST_FLOW_OK || gst_buffer_get_size (*output) == 0))
    gst_clear_buffer (output);
  return flow;
}

/* Events, queries and states */

static gboolean
gst_pd_enhance_base_sink_event (GstBaseTransform *base, GstEvent *event)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
  GstFlowReturn flow = GST_FLOW_OK;
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_EOS:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_GAP:
      flow = gst_pd_enhance_base_drain (self);
      break;
    case GST_EVENT_SEGMENT:
      flow = gst_pd_enhance_base_drain (self);
      gst_pd_enhance_timeline_forget (&self->timeline);
      break;
    case GST_EVENT_STREAM_START:
      flow = gst_pd_enhance_base_drain (self);
      gst_pd_enhance_base_start_afresh (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      gst_pd_enhance_base_start_afresh (self);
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
gst_pd_enhance_base_query (GstBaseTransform *base, GstPadDirection direction, GstQuery *query)
{
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_SCHEDULING) {
    gst_query_add_scheduling_mode (query, GST_PAD_MODE_PUSH); /* a delay rules out pulling */
    return TRUE;
  }
  if (!PARENT_TRANSFORM->query (base, direction, query))
    return FALSE;
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    GstClockTime own = gst_pd_enhance_settings_get_latency (&GST_PD_ENHANCE_BASE (base)->settings);
    gboolean live;
    GstClockTime min;
    GstClockTime max;
    gst_query_parse_latency (query, &live, &min, &max);
    gst_query_set_latency (query, live, min + own, GST_CLOCK_TIME_IS_VALID (max) ? max + own : max);
  }
  return TRUE;
}

static gboolean
gst_pd_enhance_base_start (GstBaseTransform *base)
{
  return gst_pd_enhance_base_make_core (GST_PD_ENHANCE_BASE (base));
}

static gboolean
gst_pd_enhance_base_stop (GstBaseTransform *base)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
  g_clear_pointer (&self->core, pde_free);
  gst_pd_enhance_base_start_afresh (self);
  return TRUE;
}

static void
gst_pd_enhance_base_init (GstPdEnhanceBase *self)
{
  gst_pd_enhance_settings_init (&self->settings);
  gst_pd_enhance_timeline_init (&self->timeline);
}

static void
gst_pd_enhance_base_finalize (GObject *object)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (object);
  pde_free (self->core);
  gst_pd_enhance_settings_clear (&self->settings);
  gst_pd_enhance_timeline_clear (&self->timeline);
  G_OBJECT_CLASS (gst_pd_enhance_base_parent_class)->finalize (object);
}

static void
gst_pd_enhance_base_class_init (GstPdEnhanceBaseClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_pd_enhance_base_finalize;

  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);
  transform_class->start = gst_pd_enhance_base_start;
  transform_class->stop = gst_pd_enhance_base_stop;
  transform_class->sink_event = gst_pd_enhance_base_sink_event;
  transform_class->query = gst_pd_enhance_base_query;
  transform_class->submit_input_buffer = gst_pd_enhance_base_submit_input_buffer;
  transform_class->generate_output = gst_pd_enhance_base_generate_output;
  transform_class->transform = gst_pd_enhance_base_transform;
  /* An input buffer's flags and metas describe other samples than its output buffer holds. */
  transform_class->copy_metadata = NULL;
}

void
gst_pd_enhance_base_class_configure (
    GstPdEnhanceBaseClass *klass, const gchar *caps, const GstPdEnhanceValue *defaults)
{
  g_autoptr (GstCaps) parsed = gst_caps_from_string (caps);
  gst_audio_filter_class_add_pad_templates (GST_AUDIO_FILTER_CLASS (klass), parsed);

  /* The subclass owns the properties, since a default belongs to a GParamSpec. */
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  object_class->set_property = gst_pd_enhance_base_set_property;
  object_class->get_property = gst_pd_enhance_base_get_property;
  gst_pd_enhance_install_properties (object_class, defaults);
}
