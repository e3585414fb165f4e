#include "mixer.h"

/* audioconvert's own downmix drops some channels, and refuses those with no position. */
static void
mix_channels_equally (GstElement *mixer, gint channels)
{
  g_auto (GValue) weight = G_VALUE_INIT;
  g_auto (GValue) row = G_VALUE_INIT;
  g_auto (GValue) matrix = G_VALUE_INIT;
  g_value_set_float (g_value_init (&weight, G_TYPE_FLOAT), 1.0f / (gfloat) channels);
  g_value_init (&row, GST_TYPE_ARRAY);
  for (gint i = 0; i < channels; i++)
    gst_value_array_append_value (&row, &weight);
  gst_value_array_append_value (g_value_init (&matrix, GST_TYPE_ARRAY), &row);
  g_object_set_property (G_OBJECT (mixer), "mix-matrix", &matrix);
}

/* The mixer takes any raw audio, whatever its matrix was last set for. */
static GstPadProbeReturn
on_mixer_query (GstPad *pad, GstPadProbeInfo *probe, gpointer user_data G_GNUC_UNUSED)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (probe);
  g_autoptr (GstCaps) any = gst_pad_get_pad_template_caps (pad);
  GstCaps *offered;
  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS) {
    gst_query_parse_caps (query, &offered);
    g_autoptr (GstCaps) caps = gst_caps_intersect (offered ? offered : any, any);
    gst_query_set_caps_result (query, caps);
  } else if (GST_QUERY_TYPE (query) == GST_QUERY_ACCEPT_CAPS) {
    gst_query_parse_accept_caps (query, &offered);
    gst_query_set_accept_caps_result (query, gst_caps_can_intersect (offered, any));
  } else {
    return GST_PAD_PROBE_OK;
  }
  return GST_PAD_PROBE_HANDLED;
}

/* Readies the mixer for each new format, which may come in mid-stream. */
static GstPadProbeReturn
on_mixer_event (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *probe, gpointer user_data)
{
  GstElement *mixer = user_data;
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (probe);
  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;

  GstCaps *offered;
  gst_event_parse_caps (event, &offered);
  g_autoptr (GstCaps) caps = gst_caps_copy (offered);
  GstStructure *format = gst_caps_get_structure (caps, 0);
  gint channels = 1;
  gst_structure_get_int (format, "channels", &channels);
  mix_channels_equally (mixer, channels);
  if (channels > 2) {
    /* Positions no longer matter, but caps with no mask at all are refused. */
    gst_structure_set (format, "channel-mask", GST_TYPE_BITMASK, (guint64) 0, NULL);
    GST_PAD_PROBE_INFO_DATA (probe) = gst_event_new_caps (caps);
    gst_event_unref (event);
  }
  gst_element_post_message (
      mixer, gst_message_new_application (GST_OBJECT (mixer), gst_structure_copy (format)));
  return GST_PAD_PROBE_OK;
}

void
mixer_set_up (GstElement *mixer)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (mixer, "sink");
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
      on_mixer_query, NULL, NULL);
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_mixer_event, mixer, NULL);
}
