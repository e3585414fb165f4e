#include "gstpdenhancebase.h"

#include "gstpdenhancemessage.h"
#include "gstpdenhancesamples.h"

G_DEFINE_ABSTRACT_TYPE (GstPdEnhanceBase, gst_pd_enhance_base, GST_TYPE_AUDIO_FILTER)

#define PARENT_TRANSFORM GST_BASE_TRANSFORM_CLASS (gst_pd_enhance_base_parent_class)

/* A buffer's flags that tell of its samples, and not of its memory. */
#define CONTENT_FLAGS (~(guint) (GST_MINI_OBJECT_FLAG_LAST - 1) & ~GST_BUFFER_FLAG_TAG_MEMORY)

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

/* Frames */

static void
gst_pd_enhance_base_sync_controllers (gpointer user_data, guint64 position)
{
  GstPdEnhanceBase *self = user_data;
  if (!gst_object_has_active_control_bindings (GST_OBJECT_CAST (self)))
    return;
  const GstSegment *segment = &GST_BASE_TRANSFORM_CAST (self)->segment;
  GstClockTime time = gst_pd_enhance_timeline_time_at (&self->output.timeline, position);
  if (segment->format == GST_FORMAT_TIME)
    time = gst_segment_to_stream_time (segment, GST_FORMAT_TIME, time);
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT_CAST (self), time);
}

static void
gst_pd_enhance_base_on_frame (gpointer user_data, gint channel, const pde_frame *frame)
{
  GstPdEnhanceBase *self = user_data;
  if (!g_atomic_int_get (&self->settings.post_messages))
    return;
  GstStructure *fields = gst_pd_enhance_describe_frame (
      frame, &self->output.timeline, &GST_BASE_TRANSFORM_CAST (self)->segment);
  if (self->names_channels)
    gst_structure_set (fields, "channel", G_TYPE_INT, channel, NULL);
  gst_element_post_message (
      GST_ELEMENT_CAST (self), gst_message_new_element (GST_OBJECT_CAST (self), fields));
}

/* Runs: stretches of input with no break in them */

static gboolean
gst_pd_enhance_base_check (GstPdEnhanceBase *self, pde_status status)
{
  if (status != PDE_OK)
    GST_ELEMENT_ERROR (self, LIBRARY, SETTINGS, ("%s", pde_status_text (status)), (NULL));
  return status == PDE_OK;
}

static gboolean
gst_pd_enhance_base_make_channels (GstPdEnhanceBase *self, const GstAudioInfo *info)
{
  GstPdEnhanceListener listener = {
      gst_pd_enhance_base_on_frame, gst_pd_enhance_base_sync_controllers, self};
  g_clear_pointer (&self->channels, gst_pd_enhance_channels_free);
  return gst_pd_enhance_base_check (
      self, gst_pd_enhance_channels_new (&self->settings, info, listener, &self->channels));
}

static gboolean
gst_pd_enhance_base_holds_audio (const GstPdEnhanceBase *self)
{
  return self->output.timeline.received > self->output.timeline.sent;
}

static GstFlowReturn
gst_pd_enhance_base_push (GstPdEnhanceBase *self, GstBuffer *buffer, gsize delay)
{
  GstFlowReturn flow = gst_pd_enhance_output_push (&self->output, buffer, delay);
  /* The parent answers position queries from this, as it has pushed nothing itself. */
  GstSegment *segment = &GST_BASE_TRANSFORM_CAST (self)->segment;
  const GstPdEnhanceTimeline *timeline = &self->output.timeline;
  if (segment->format == GST_FORMAT_TIME)
    segment->position = gst_pd_enhance_timeline_time_at (timeline, timeline->sent);
  return flow;
}

/* Ends the run, and pushes the samples that the cores still hold. */
static GstFlowReturn
gst_pd_enhance_base_drain (GstPdEnhanceBase *self)
{
  if (!gst_pd_enhance_base_holds_audio (self))
    return GST_FLOW_OK;
  const GstPdEnhanceTimeline *timeline = &self->output.timeline;
  gsize size = gst_pd_enhance_channels_delay (self->channels) * timeline->bpf;
  guint8 *tail = g_malloc (size);
  gst_pd_enhance_channels_drain (self->channels, tail, timeline->reverse);
  return gst_pd_enhance_base_push (self, gst_buffer_new_wrapped (tail, size), 0);
}

/* For events and queries, which cannot carry a failure upstream. After EOS no buffer will. */
static void
gst_pd_enhance_base_drain_or_complain (GstPdEnhanceBase *self)
{
  GstFlowReturn flow = gst_pd_enhance_base_drain (self);
  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
}

static void
gst_pd_enhance_base_start_afresh (GstPdEnhanceBase *self)
{
  if (self->channels)
    gst_pd_enhance_channels_reset (self->channels);
  gst_pd_enhance_output_discard (&self->output);
}

/* Leaves the cores ready for `buffer`, in the current run or in a new one. */
static GstFlowReturn
gst_pd_enhance_base_prepare_for (GstPdEnhanceBase *self, GstBuffer *buffer)
{
  GstPdEnhanceTimeline *timeline = &self->output.timeline;
  gboolean same_cores = self->channels && gst_pd_enhance_channels_follow_settings (self->channels);
  if (same_cores && gst_pd_enhance_base_holds_audio (self) &&
      gst_pd_enhance_timeline_continues (timeline, buffer))
    return GST_FLOW_OK;

  GstFlowReturn flow = gst_pd_enhance_base_drain (self);
  if (flow != GST_FLOW_OK && flow != GST_FLOW_NOT_LINKED)
    return flow;
  if (!same_cores && !gst_pd_enhance_base_make_channels (self, GST_AUDIO_FILTER_INFO (self)))
    return GST_FLOW_ERROR;
  gst_pd_enhance_timeline_begin (timeline, buffer, &GST_BASE_TRANSFORM_CAST (self)->segment);
  gst_pd_enhance_base_sync_controllers (self, 0);
  gst_pd_enhance_channels_follow_settings (self->channels);
  return GST_FLOW_OK;
}

/* Buffers */

static GstFlowReturn
gst_pd_enhance_base_submit_input_buffer (
    GstBaseTransform *base, gboolean is_discont, GstBuffer *input)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
  gsize size = gst_buffer_get_size (input);
  gint bpf = GST_AUDIO_FILTER_BPF (self);
  if (bpf == 0) {
    gst_buffer_unref (input);
    GST_ELEMENT_ERROR (self, CORE, NEGOTIATION, ("A buffer came with no usable caps before it"),
        ("Put audioconvert ! audioresample before this element"));
    return GST_FLOW_NOT_NEGOTIATED;
  }
  if (size % bpf != 0) {
    gst_buffer_unref (input);
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
        ("A buffer of %" G_GSIZE_FORMAT " bytes is not a whole number of samples", size),
        ("Put rawaudioparse before this element"));
    return GST_FLOW_ERROR;
  }

  /* The parents renegotiate, clip to the segment, and queue what is left. */
  GstClockTime unclipped_time = GST_BUFFER_PTS (input);
  GstFlowReturn flow = PARENT_TRANSFORM->submit_input_buffer (base, is_discont, input);
  if (flow == GST_BASE_TRANSFORM_FLOW_DROPPED)
    return gst_pd_enhance_base_drain (self); /* by QoS, which leaves a hole */
  GstBuffer *queued = base->queued_buf;
  if (flow != GST_FLOW_OK || !queued)
    return flow;

  gboolean empty = gst_buffer_get_size (queued) == 0;
  if (!empty)
    flow = gst_pd_enhance_base_prepare_for (self, queued);
  else if (GST_BUFFER_FLAGS (queued) & GST_PD_ENHANCE_BREAK_FLAGS)
    flow = gst_pd_enhance_base_drain (self);
  if (flow == GST_FLOW_OK)
    gst_pd_enhance_output_expect (&self->output, queued, GST_BUFFER_PTS (queued) - unclipped_time);
  if (empty || flow != GST_FLOW_OK)
    gst_clear_buffer (&base->queued_buf);
  return flow;
}

static gboolean
gst_pd_enhance_base_decide_allocation (GstBaseTransform *base, GstQuery *query)
{
  /* A pool's buffers have one size, and ours have that of each input. */
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  GST_PD_ENHANCE_BASE (base)->any_memory_will_do = gst_query_get_n_allocation_params (query) == 0;
  return PARENT_TRANSFORM->decide_allocation (base, query);
}

/* Metas would describe the wrong samples, and a pool does not expect downstream to keep any. */
static gboolean
is_reusable (GstBuffer *buffer)
{
  gpointer state = NULL;
  return gst_buffer_is_writable (buffer) && !buffer->pool &&
      !gst_buffer_iterate_meta (buffer, &state) && gst_buffer_is_all_memory_writable (buffer) &&
      !GST_MEMORY_IS_READONLY (gst_buffer_peek_memory (buffer, 0));
}

static GstFlowReturn
gst_pd_enhance_base_prepare_output_buffer (
    GstBaseTransform *base, GstBuffer *input, GstBuffer **output)
{
  if (!GST_PD_ENHANCE_BASE (base)->any_memory_will_do || !is_reusable (input))
    return PARENT_TRANSFORM->prepare_output_buffer (base, input, output);
  *output = input;
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_pd_enhance_base_transform (GstBaseTransform *base, GstBuffer *input, GstBuffer *output)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
  const GstPdEnhanceTimeline *timeline = &self->output.timeline;
  gboolean gap = GST_BUFFER_FLAG_IS_SET (input, GST_BUFFER_FLAG_GAP);
  gboolean separate_input = input != output && !gap;
  GstMapInfo from = GST_MAP_INFO_INIT;
  GstMapInfo to;
  gboolean readable = !separate_input || gst_buffer_map (input, &from, GST_MAP_READ);
  gboolean writable = readable && gst_buffer_map (output, &to, GST_MAP_READWRITE);
  if (writable) {
    /* In reverse play, the sink turns each buffer round; only that order is continuous. */
    gst_pd_enhance_channels_process (self->channels, separate_input || gap ? from.data : to.data,
        to.data, to.size / timeline->bpf, timeline->reverse);
    GST_BUFFER_FLAG_UNSET (output, CONTENT_FLAGS);
    if (gap && gst_pd_enhance_samples_are_silent (GST_AUDIO_FILTER_FORMAT (self), to.data, to.size))
      GST_BUFFER_FLAG_SET (output, GST_BUFFER_FLAG_GAP);
    gst_buffer_unmap (output, &to);
  }
  if (separate_input && readable)
    gst_buffer_unmap (input, &from);
  return writable ? GST_FLOW_OK : GST_FLOW_ERROR;
}

static GstFlowReturn
gst_pd_enhance_base_generate_output (GstBaseTransform *base, GstBuffer **for_the_parent)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
  /* The parent would push it whole, with the DISCONT of input that is still inside. */
  *for_the_parent = NULL;
  if (!base->queued_buf)
    return GST_FLOW_OK;

  GstBuffer *output = NULL;
  GstFlowReturn flow = PARENT_TRANSFORM->generate_output (base, &output);
  if (flow == GST_FLOW_OK)
    return gst_pd_enhance_base_push (self, output, gst_pd_enhance_channels_delay (self->channels));

  gst_clear_buffer (&output);
  gst_pd_enhance_base_start_afresh (self); /* the cores have missed samples that were counted */
  if (flow == GST_FLOW_ERROR)
    GST_ELEMENT_ERROR (self, RESOURCE, FAILED, ("Cannot allocate or map a buffer"), (NULL));
  return flow;
}

/* Caps, events, queries and states */

static gboolean
gst_pd_enhance_base_setup (GstAudioFilter *filter, const GstAudioInfo *info)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (filter);
  GstClockTime old_latency = gst_pd_enhance_settings_get_latency (&self->settings);
  if (!gst_pd_enhance_base_check (
          self, gst_pd_enhance_settings_set_rate (&self->settings, info->rate)))
    return FALSE;
  if (self->channels && !gst_pd_enhance_channels_follow_format (self->channels, info))
    g_clear_pointer (&self->channels, gst_pd_enhance_channels_free);
  gst_pd_enhance_timeline_set_format (&self->output.timeline, info);
  gst_pd_enhance_base_announce_latency (self, old_latency);
  return TRUE;
}

/* Whether the caps of `event` describe the samples inside just as well. */
static gboolean
keeps_format (GstEvent *event, const GstAudioInfo *old)
{
  GstCaps *caps;
  GstAudioInfo info;
  gst_event_parse_caps (event, &caps);
  if (!gst_audio_info_from_caps (&info, caps))
    return FALSE;
  if (info.channels == 1) /* mono is the same wherever it stands */
    return old->channels == 1 && info.rate == old->rate && info.finfo == old->finfo;
  return gst_audio_info_is_equal (&info, old);
}

static gboolean
gst_pd_enhance_base_sink_event (GstBaseTransform *base, GstEvent *event)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_EOS:
    case GST_EVENT_GAP:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_GROUP_DONE:
      gst_pd_enhance_base_drain_or_complain (self);
      break;
    case GST_EVENT_CAPS:
      if (!keeps_format (event, GST_AUDIO_FILTER_INFO (self)))
        gst_pd_enhance_base_drain_or_complain (self);
      break;
    case GST_EVENT_SEGMENT:
      gst_pd_enhance_base_drain_or_complain (self);
      gst_pd_enhance_timeline_forget (&self->output.timeline);
      break;
    case GST_EVENT_STREAM_START:
      gst_pd_enhance_base_drain_or_complain (self);
      gst_pd_enhance_base_start_afresh (self);
      break;
    case GST_EVENT_FLUSH_STOP: {
      gboolean forwarded = PARENT_TRANSFORM->sink_event (base, event);
      gst_pd_enhance_base_start_afresh (self); /* only now does the pad take sticky events */
      return forwarded;
    }
    default:
      if (GST_EVENT_IS_SERIALIZED (event) && gst_pd_enhance_base_holds_audio (self)) {
        gst_pd_enhance_output_hold_event (&self->output, event);
        return TRUE;
      }
  }
  return PARENT_TRANSFORM->sink_event (base, event);
}

static gboolean
gst_pd_enhance_base_query (GstBaseTransform *base, GstPadDirection direction, GstQuery *query)
{
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_SCHEDULING) {
    gst_query_add_scheduling_mode (query, GST_PAD_MODE_PUSH); /* a delay rules out pulling */
    return TRUE;
  }
  if (direction == GST_PAD_SINK && GST_QUERY_TYPE (query) == GST_QUERY_DRAIN)
    gst_pd_enhance_base_drain_or_complain (GST_PD_ENHANCE_BASE (base));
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
  /* Ahead of the caps, so that impossible settings fail the change of state. */
  GstAudioInfo info;
  gst_audio_info_set_format (&info, GST_AUDIO_FORMAT_F32, GST_PD_ENHANCE_INITIAL_RATE, 1, NULL);
  return gst_pd_enhance_base_setup (GST_AUDIO_FILTER (base), &info) &&
      gst_pd_enhance_base_make_channels (GST_PD_ENHANCE_BASE (base), &info);
}

static gboolean
gst_pd_enhance_base_stop (GstBaseTransform *base)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (base);
  g_clear_pointer (&self->channels, gst_pd_enhance_channels_free);
  gst_pd_enhance_base_start_afresh (self);
  return TRUE;
}

static void
gst_pd_enhance_base_init (GstPdEnhanceBase *self)
{
  gst_pd_enhance_settings_init (&self->settings);
  gst_pd_enhance_output_init (&self->output, GST_BASE_TRANSFORM_SRC_PAD (self));
}

static void
gst_pd_enhance_base_finalize (GObject *object)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (object);
  g_clear_pointer (&self->channels, gst_pd_enhance_channels_free);
  gst_pd_enhance_settings_clear (&self->settings);
  gst_pd_enhance_output_clear (&self->output);
  G_OBJECT_CLASS (gst_pd_enhance_base_parent_class)->finalize (object);
}

static void
gst_pd_enhance_base_class_init (GstPdEnhanceBaseClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_pd_enhance_base_finalize;
  GST_AUDIO_FILTER_CLASS (klass)->setup = gst_pd_enhance_base_setup;

  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);
  transform_class->start = gst_pd_enhance_base_start;
  transform_class->stop = gst_pd_enhance_base_stop;
  transform_class->sink_event = gst_pd_enhance_base_sink_event;
  transform_class->query = gst_pd_enhance_base_query;
  transform_class->submit_input_buffer = gst_pd_enhance_base_submit_input_buffer;
  transform_class->decide_allocation = gst_pd_enhance_base_decide_allocation;
  transform_class->prepare_output_buffer = gst_pd_enhance_base_prepare_output_buffer;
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
