#include "tracks.h"

#include <sndfile.h>

/* On a pad of decodebin's, which stays the same from the demuxer to the decoder. */
#define WANTED_MARK "pdenhance-wanted-track"

static gboolean
is_container (GstCaps *caps)
{
  GList *demuxers =
      gst_element_factory_list_get_elements (GST_ELEMENT_FACTORY_TYPE_DEMUXER, GST_RANK_MARGINAL);
  GList *fitting = gst_element_factory_list_filter (demuxers, caps, GST_PAD_SINK, FALSE);
  gboolean found = fitting != NULL;
  gst_plugin_feature_list_free (fitting);
  gst_plugin_feature_list_free (demuxers);
  return found;
}

static gboolean
is_demuxer (GstElement *element)
{
  GstElementFactory *factory = element ? gst_element_get_factory (element) : NULL;
  return factory && gst_element_factory_list_is_type (factory, GST_ELEMENT_FACTORY_TYPE_DEMUXER);
}

static gboolean
comes_from_demuxer (GstPad *pad)
{
  g_autoptr (GstPad) target = gst_ghost_pad_get_target (GST_GHOST_PAD (pad));
  g_autoptr (GstElement) element = target ? gst_pad_get_parent_element (target) : NULL;
  return is_demuxer (element);
}

static gint
storage_of (const GstStructure *format)
{
  static const gchar *const lossless[] = {
      "audio/x-raw", "audio/x-flac", "audio/x-alac", "audio/x-wavpack", "audio/x-lpcm", NULL};
  const gchar *media_type = gst_structure_get_name (format);
  gint bits = 0;
  if (gst_structure_get_int (format, "samplesize", &bits) && bits == 24)
    return SF_FORMAT_PCM_24; /* ALAC, which is decoded to 32 bits */
  if (g_str_equal (media_type, "audio/x-mulaw"))
    return SF_FORMAT_ULAW;
  if (g_str_equal (media_type, "audio/x-alaw"))
    return SF_FORMAT_ALAW;
  return g_strv_contains (lossless, media_type) ? STORED_AS_DECODED : 0;
}

/* Whether to look for an element that takes `caps`. */
static gboolean
on_new_caps (GstElement *bin G_GNUC_UNUSED, GstPad *pad, GstCaps *caps, gpointer user_data)
{
  Tracks *tracks = user_data;
  if (g_object_get_data (G_OBJECT (pad), WANTED_MARK) || is_container (caps))
    return TRUE;
  const GstStructure *format = gst_caps_get_structure (caps, 0);
  const gchar *media_type = gst_structure_get_name (format);
  if (g_str_equal (media_type, "application/x-rtp"))
    return g_strcmp0 (gst_structure_get_string (format, "media"), "video") != 0;
  /* What no demuxer has touched may be a container whose plugin is missing. */
  if (!g_str_has_prefix (media_type, "audio/"))
    return !comes_from_demuxer (pad);

  gint number = g_atomic_int_add (&tracks->counted, 1) + 1;
  if (number > g_atomic_int_get (&tracks->total))
    g_atomic_int_set (&tracks->total, number);
  if (number != tracks->wanted)
    return FALSE;
  g_object_set_data (G_OBJECT (pad), WANTED_MARK, tracks);
  g_atomic_int_set (&tracks->stored_as, storage_of (format));
  return TRUE;
}

static void
on_end_of_link (GstElement *demuxer G_GNUC_UNUSED, gpointer user_data)
{
  g_atomic_int_set (&((Tracks *) user_data)->counted, 0);
}

static void
on_element_added (
    GstBin *bin G_GNUC_UNUSED, GstBin *parent G_GNUC_UNUSED, GstElement *element, gpointer data)
{
  Tracks *tracks = data;
  if (!is_demuxer (element))
    return;
  g_signal_connect (element, "no-more-pads", G_CALLBACK (on_end_of_link), tracks);
  if (g_str_equal (GST_OBJECT_NAME (gst_element_get_factory (element)), "qtdemux"))
    g_atomic_int_set (&tracks->is_mp4, TRUE);
}

static void
on_pad_added (GstElement *bin G_GNUC_UNUSED, GstPad *pad, gpointer user_data)
{
  Tracks *tracks = user_data;
  g_autoptr (GstPad) inner = gst_ghost_pad_get_target (GST_GHOST_PAD (pad));
  /* A source of raw audio has no decodebin, and so no counted tracks. */
  gboolean wanted = g_object_get_data (G_OBJECT (inner), WANTED_MARK) ||
      (g_atomic_int_get (&tracks->total) == 0 && tracks->wanted == 1);
  if (wanted && !gst_pad_is_linked (tracks->sink))
    gst_pad_link (pad, tracks->sink);
}

static void
on_no_more_pads (GstElement *bin, gpointer user_data)
{
  const Tracks *tracks = user_data;
  if (!gst_pad_is_linked (tracks->sink))
    gst_element_post_message (
        bin, gst_message_new_application (GST_OBJECT (bin), gst_structure_new_empty ("no-track")));
}

void
tracks_connect (Tracks *tracks, GstElement *uridecodebin)
{
  g_signal_connect (uridecodebin, "autoplug-continue", G_CALLBACK (on_new_caps), tracks);
  g_signal_connect (uridecodebin, "deep-element-added", G_CALLBACK (on_element_added), tracks);
  g_signal_connect (uridecodebin, "pad-added", G_CALLBACK (on_pad_added), tracks);
  g_signal_connect (uridecodebin, "no-more-pads", G_CALLBACK (on_no_more_pads), tracks);
}
