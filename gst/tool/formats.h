/* The file formats that the tool writes, and what each can hold. */
#ifndef TOOL_FORMATS_H
#define TOOL_FORMATS_H

#include "audio.h"

#include <sndfile.h>

/* SF_FORMAT_MPEG and SF_FORMAT_MPEG_LAYER_III, which the header lacks before libsndfile 1.1. */
#define FORMAT_MP3_TYPE 0x230000
#define FORMAT_MP3_SUBTYPE 0x82

typedef struct
{
  const gchar *extension;
  int sndfile; /* libsndfile's type, with the subtype if there is but one */
  gint most_channels;
  const int *encodings; /* a choice of subtypes, ending in 0; or NULL */
  const gint *rates;    /* rising, ending in 0; NULL for any */
} Format;

gboolean has_extension (const gchar *name, const gchar *extension);

/* By the extension; NULL if that names none. */
const Format *format_for_name (const gchar *name);

/* As above, with WAV for a pipe or a device. */
const Format *format_for_output (const gchar *name, gboolean is_stream, GError **error);

gboolean format_is_headerless (const Format *format);
gboolean format_has_encoding (const Format *format, int encoding);

/* Moves the rate and the encoding of `audio` to the nearest that `format` has. */
void format_fit (const Format *format, AudioFormat *audio);
gint format_most_channels (const Format *format, int encoding);

/* The subtype that --encoding calls `name`; 0 if there is none. */
int encoding_for_name (const gchar *name);

#define ENCODING_NAMES "pcm16, pcm24, float, ulaw, alaw or gsm"

#endif
