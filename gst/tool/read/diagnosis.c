#include "diagnosis.h"

#include <gst/pbutils/pbutils.h>
#include <string.h>

#define DAMAGED "it is damaged, cut off or of an unsupported kind"

/* Debian's names. Every other audio codec is in gstreamer1.0-libav. */
static const struct
{
  const gchar *package;
  const gchar *protocols;
  const gchar *caps;
} packages[] = {
    {"gstreamer1.0-plugins-base", "file",
        "application/ogg; audio/ogg; video/ogg; audio/x-vorbis; audio/x-opus"},
    {"gstreamer1.0-plugins-good", "http https rtsp rtsps udp",
        "video/quicktime; audio/x-m4a; application/x-3gp; video/x-matroska; audio/x-matroska; "
        "video/webm; audio/webm; video/x-msvideo; video/x-flv; audio/x-wav; application/x-id3; "
        "application/x-apetag; audio/mpeg, mpegversion=1; audio/x-flac; audio/x-speex; "
        "audio/x-wavpack; audio/x-alaw; audio/x-mulaw; audio/x-amr-nb-sh; audio/x-amr-wb-sh"},
    {"gstreamer1.0-plugins-bad", "rtmp rtmps rtp srt",
        "video/mpegts; video/mpeg, systemstream=true; application/mxf; application/x-hls; "
        "application/dash+xml; audio/x-aiff; audio/x-gsm; audio/ms-gsm"},
    {"gstreamer1.0-plugins-ugly", "",
        "video/x-ms-asf; application/vnd.rn-realmedia; audio/x-lpcm; audio/x-private1-lpcm"},
};

static gboolean
is_audio (const GstCaps *caps)
{
  return g_str_has_prefix (gst_structure_get_name (gst_caps_get_structure (caps, 0)), "audio/");
}

static const gchar *
package_for_caps (const GstCaps *missing)
{
  for (gsize i = 0; i < G_N_ELEMENTS (packages); i++) {
    g_autoptr (GstCaps) caps = gst_caps_from_string (packages[i].caps);
    if (gst_caps_can_intersect (missing, caps))
      return packages[i].package;
  }
  gboolean is_container = (gst_pb_utils_get_caps_description_flags (missing) &
                              GST_PBUTILS_CAPS_DESCRIPTION_FLAG_CONTAINER) != 0;
  return is_audio (missing) && !is_container ? "gstreamer1.0-libav" : NULL;
}

static const gchar *
package_for_protocol (const gchar *protocol)
{
  for (gsize i = 0; i < G_N_ELEMENTS (packages); i++) {
    g_auto (GStrv) protocols = g_strsplit (packages[i].protocols, " ", -1);
    if (g_strv_contains ((const gchar *const *) protocols, protocol))
      return packages[i].package;
  }
  return NULL;
}

gchar *
diagnose_missing_plugin (GstMessage *message)
{
  if (!gst_is_missing_plugin_message (message))
    return NULL;
  const GValue *detail = gst_structure_get_value (gst_message_get_structure (message), "detail");
  gboolean is_format = GST_VALUE_HOLDS_CAPS (detail);
  const gchar *package = is_format ? package_for_caps (gst_value_get_caps (detail))
                                   : package_for_protocol (g_value_get_string (detail));
  if (is_format && !package && !is_audio (gst_value_get_caps (detail)))
    return NULL;
  /* GStreamer has no plugin for CAF at all. */
  if (is_format &&
      gst_structure_has_name (
          gst_caps_get_structure (gst_value_get_caps (detail), 0), "audio/x-caf"))
    return g_strdup (
        "this CAF is damaged, remote, or in a form that libsndfile lacks, such as AAC or Opus; "
        "convert it to WAV first");
  g_autofree gchar *plugin = gst_missing_plugin_message_get_description (message);
  if (!package)
    return g_strdup_printf ("GStreamer has no %s installed", plugin);
  return g_strdup_printf ("GStreamer has no %s installed; the package %s has one", plugin, package);
}

gchar *
diagnose_error (GstMessage *message)
{
  g_autoptr (GError) cause = NULL;
  g_autofree gchar *details = NULL;
  gst_message_parse_error (message, &cause, &details);
  if (g_error_matches (cause, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN) ||
      g_error_matches (cause, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE) ||
      g_error_matches (cause, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND))
    return NULL;

  /* The first line of the details is a place in GStreamer's source. */
  const gchar *line_break = details ? strchr (details, '\n') : NULL;
  const gchar *reason = line_break ? line_break + 1 : NULL;
  GstElementFactory *factory =
      GST_IS_ELEMENT (message->src) ? gst_element_get_factory (GST_ELEMENT (message->src)) : NULL;
  const gchar *element = factory ? GST_OBJECT_NAME (factory) : "GStreamer";
  if (cause->domain != GST_STREAM_ERROR)
    return reason ? g_strdup_printf ("%s (%s)", cause->message, reason) : g_strdup (cause->message);
  /* For this code the message is "Internal data stream error". */
  gboolean says_nothing = cause->code == GST_STREAM_ERROR_FAILED && reason;
  gboolean is_remote = factory &&
      gst_element_factory_list_is_type (factory, GST_ELEMENT_FACTORY_TYPE_SRC) &&
      strstr (gst_element_factory_get_metadata (factory, GST_ELEMENT_METADATA_KLASS), "Network");
  return g_strdup_printf ("%s (%s: %s)",
      is_remote ? "the server cannot be reached, or its stream broke off" : DAMAGED, element,
      says_nothing ? reason : cause->message);
}

/* 0 for an element that has stopped reading, and has no pad to send an end of stream from. */
static gint
compare_to_dead_end (gconstpointer item, gconstpointer user_data G_GNUC_UNUSED)
{
  GstElement *element = g_value_get_object (item);
  g_autoptr (GstPad) input = gst_element_get_static_pad (element, "sink");
  /* A task holds this lock while it adds pads, and until it has posted its last message. */
  if (!input || !GST_PAD_STREAM_TRYLOCK (input))
    return 1;
  gboolean is_paused = gst_pad_get_task_state (input) == GST_TASK_PAUSED;
  GST_OBJECT_LOCK (element);
  gboolean has_output = element->numsrcpads > 0;
  GST_OBJECT_UNLOCK (element);
  GST_PAD_STREAM_UNLOCK (input);
  return !is_paused || has_output;
}

gchar *
diagnose_dead_end (GstBin *pipeline)
{
  g_autoptr (GstIterator) elements = gst_bin_iterate_recurse (pipeline);
  g_auto (GValue) found = G_VALUE_INIT;
  if (!gst_iterator_find_custom (elements, compare_to_dead_end, &found, NULL))
    return NULL;
  return g_strdup (DAMAGED);
}
