#include "gstpdenhancebase.h"

#include "gstpdenhancepresets.h"

G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstPdEnhanceBase, gst_pd_enhance_base, GST_TYPE_AUDIO_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_pd_enhance_presets_init))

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
    return gst_pd_enhance_stream_drain (&self->stream); /* by QoS, which leaves a hole */
  GstBuffer *queued = base->queued_buf;
  if (flow != GST_FLOW_OK || !queued)
    return flow;

  flow =
      gst_pd_enhance_stream_admit (&self->stream, queued, GST_BUFFER_PTS (queued) - unclipped_time);
  if (flow != GST_FLOW_OK || gst_buffer_get_size (queued) == 0)
    gst_clear_buffer (&base->queued_buf);
  return flow;
}

static gboolean
asks_for_special_memory (GstQuery *query)
{
  if (gst_query_get_n_allocation_params (query) == 0)
    return FALSE;
  g_autoptr (GstAllocator) allocator = NULL;
  GstAllocationParams params;
  gst_query_parse_nth_allocation_param (query, 0, &allocator, &params);
  return allocator || params.flags || params.align || params.prefix || params.padding;
}

static gboolean
gst_pd_enhance_base_decide_allocation (GstBaseTransform *base, GstQuery *query)
{
  /* A pool's buffers have one size, and ours have that of each input. */
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  GST_PD_ENHANCE_BASE (base)->any_memory_will_do = !asks_for_special_memory (query);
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
  GstPdEnhanceStream *stream = &GST_PD_ENHANCE_BASE (base)->stream;
  return gst_pd_enhance_stream_process (stream, input, output) ? GST_FLOW_OK : GST_FLOW_ERROR;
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
    return gst_pd_enhance_stream_push (&self->stream, output);

  gst_clear_buffer (&output);
  gst_pd_enhance_stream_reset (&self->stream); /* the cores have missed samples that were counted */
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
  gboolean accepted = gst_pd_enhance_stream_set_format (&self->stream, info);
  gst_pd_enhance_base_announce_latency (self, old_latency);
  return accepted;
}

/* An event or a query cannot carry a failure upstream, and after EOS no buffer will. */
static void
gst_pd_enhance_base_drain (GstPdEnhanceBase *self)
{
  GstFlowReturn flow = gst_pd_enhance_stream_drain (&self->stream);
  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
}

static gboolean
gst_pd_enhance_base_keeps_format (GstPdEnhanceBase *self, GstEvent *caps_event)
{
  GstCaps *caps;
  GstAudioInfo info;
  gst_event_parse_caps (caps_event, &caps);
  return gst_audio_info_from_caps (&info, caps) &&
      gst_pd_enhance_stream_has_format (&self->stream, &info);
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
      gst_pd_enhance_base_drain (self);
      break;
    case GST_EVENT_CAPS:
      if (!gst_pd_enhance_base_keeps_format (self, event))
        gst_pd_enhance_base_drain (self);
      break;
    case GST_EVENT_SEGMENT:
      gst_pd_enhance_base_drain (self);
      gst_pd_enhance_timeline_forget (&self->stream.output.timeline);
      break;
    case GST_EVENT_STREAM_START:
      gst_pd_enhance_base_drain (self);
      gst_pd_enhance_stream_reset (&self->stream);
      break;
    case GST_EVENT_FLUSH_STOP: {
      gboolean forwarded = PARENT_TRANSFORM->sink_event (base, event);
      gst_pd_enhance_stream_reset (&self->stream); /* only now does the pad take sticky events */
      return forwarded;
    }
    default:
      if (GST_EVENT_IS_SERIALIZED (event) && gst_pd_enhance_stream_holds_audio (&self->stream)) {
        gst_pd_enhance_output_hold_event (&self->stream.output, event);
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
    gst_pd_enhance_base_drain (GST_PD_ENHANCE_BASE (base));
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
  return gst_pd_enhance_stream_start (&GST_PD_ENHANCE_BASE (base)->stream);
}

static gboolean
gst_pd_enhance_base_stop (GstBaseTransform *base)
{
  gst_pd_enhance_stream_stop (&GST_PD_ENHANCE_BASE (base)->stream);
  return TRUE;
}

static void
gst_pd_enhance_base_init (GstPdEnhanceBase *self)
{
  gst_pd_enhance_settings_init (&self->settings);
  gst_pd_enhance_stream_init (&self->stream, GST_BASE_TRANSFORM (self), &self->settings);
}

static void
gst_pd_enhance_base_finalize (GObject *object)
{
  GstPdEnhanceBase *self = GST_PD_ENHANCE_BASE (object);
  gst_pd_enhance_stream_clear (&self->stream);
  gst_pd_enhance_settings_clear (&self->settings);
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
