#include "formats.h"

#include "errors.h"
#include "output.h"

#include <string.h>

/* The conversion to 16 bits clips, and adds no dither to the silence just won. */
#define TO_16_BITS "audioconvert dithering=none ! audio/x-raw,format=S16LE ! "

static const struct
{
  const gchar *extension;
  const gchar *encoder;
} formats[] = {
    {".wav", TO_16_BITS "wavenc"},
    {".flac", TO_16_BITS "flacenc"},
    {".opus", TO_16_BITS "opusenc bitrate=24000 ! oggmux"},
    {".ogg", TO_16_BITS "audioconvert ! vorbisenc ! oggmux"},
    {".mp3", TO_16_BITS "lamemp3enc target=bitrate cbr=true bitrate=32"},
};

GstElement *
format_make_encoder (const gchar *path, GError **error)
{
  const gchar *extension = strrchr (path, '.');
  const gchar *encoder = output_is_stream (path) ? formats[0].encoder : NULL;
  g_autoptr (GString) known = g_string_new (NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (extension && g_ascii_strcasecmp (extension, formats[i].extension) == 0)
      encoder = formats[i].encoder;
    g_string_append_printf (known, " %s", formats[i].extension);
  }
  if (!encoder) {
    g_set_error (
        error, TOOL_ERROR, 0, "%s: the output's extension must be one of%s", path, known->str);
    return NULL;
  }
  GstElement *bin =
      gst_parse_bin_from_description_full (encoder, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  if (!bin)
    g_prefix_error (error, "cannot encode %s, as a GStreamer plugin is missing: ", path);
  return bin;
}
