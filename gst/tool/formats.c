#include "formats.h"

#include "errors.h"

#include <string.h>

static const int wav_encodings[] = {SF_FORMAT_PCM_16, SF_FORMAT_PCM_U8, SF_FORMAT_PCM_24,
    SF_FORMAT_PCM_32, SF_FORMAT_FLOAT, SF_FORMAT_DOUBLE, SF_FORMAT_ULAW, SF_FORMAT_ALAW,
    SF_FORMAT_GSM610, SF_FORMAT_IMA_ADPCM, SF_FORMAT_MS_ADPCM, 0};
static const int flac_encodings[] = {SF_FORMAT_PCM_16, SF_FORMAT_PCM_U8, SF_FORMAT_PCM_24, 0};

static const gint narrow_rate[] = {TELEPHONE_RATE, 0};
static const gint wide_rate[] = {16000, 0};
static const gint opus_rates[] = {8000, 12000, 16000, 24000, 48000, 0};
static const gint mp3_rates[] = {8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 0};

static const Format formats[] = {
    {".wav", SF_FORMAT_WAV, 1024, wav_encodings, NULL},
    {".flac", SF_FORMAT_FLAC, 8, flac_encodings, NULL},
    {".opus", SF_FORMAT_OGG | SF_FORMAT_OPUS, 8, NULL, opus_rates},
    {".ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS, 255, NULL, NULL},
    {".mp3", FORMAT_MP3_TYPE | FORMAT_MP3_SUBTYPE, 2, NULL, mp3_rates},
    {".ulaw", SF_FORMAT_RAW | SF_FORMAT_ULAW, 1, NULL, narrow_rate},
    {".alaw", SF_FORMAT_RAW | SF_FORMAT_ALAW, 1, NULL, narrow_rate},
    {".sln", SF_FORMAT_RAW | SF_ENDIAN_LITTLE | SF_FORMAT_PCM_16, 1, NULL, narrow_rate},
    {".sln16", SF_FORMAT_RAW | SF_ENDIAN_LITTLE | SF_FORMAT_PCM_16, 1, NULL, wide_rate},
    {".gsm", SF_FORMAT_RAW | SF_FORMAT_GSM610, 1, NULL, narrow_rate},
};

gboolean
has_extension (const gchar *name, const gchar *extension)
{
  const gchar *dot = strrchr (name, '.');
  return dot && g_ascii_strcasecmp (dot, extension) == 0;
}

const Format *
format_for_name (const gchar *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if (has_extension (name, formats[i].extension))
      return &formats[i];
  return NULL;
}

const Format *
format_for_output (const gchar *name, gboolean is_stream, GError **error)
{
  const Format *format = format_for_name (name);
  if (format || is_stream)
    return format ? format : format_for_name (".wav");
  g_autoptr (GString) known = g_string_new (NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    g_string_append_printf (known, " %s", formats[i].extension);
  g_set_error (
      error, TOOL_ERROR, 0, "%s: the output's extension must be one of%s", name, known->str);
  return NULL;
}

gboolean
format_is_headerless (const Format *format)
{
  return (format->sndfile & SF_FORMAT_TYPEMASK) == SF_FORMAT_RAW;
}

gboolean
format_has_encoding (const Format *format, int encoding)
{
  if (!format->encodings)
    return encoding == (format->sndfile & SF_FORMAT_SUBMASK);
  for (const int *known = format->encodings; *known; known++)
    if (*known == encoding)
      return TRUE;
  return FALSE;
}

static int
nearest_encoding (const Format *format, int encoding)
{
  if (!format->encodings)
    return format->sndfile & SF_FORMAT_SUBMASK;
  if (format_has_encoding (format, encoding))
    return encoding;
  switch (encoding) {
    case SF_FORMAT_PCM_S8:
      return SF_FORMAT_PCM_U8;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT:
    case SF_FORMAT_DOUBLE:
    case SF_FORMAT_ALAC_20:
    case SF_FORMAT_ALAC_24:
    case SF_FORMAT_ALAC_32:
      return SF_FORMAT_PCM_24;
    default:
      return SF_FORMAT_PCM_16;
  }
}

void
format_fit (const Format *format, AudioFormat *audio)
{
  audio->encoding = nearest_encoding (format, audio->encoding);
  const gint *rate = audio->encoding == SF_FORMAT_GSM610 ? narrow_rate : format->rates;
  if (!rate)
    return;
  while (rate[0] < audio->rate && rate[1])
    rate++;
  audio->rate = *rate;
}

gint
format_most_channels (const Format *format, int encoding)
{
  if (encoding == SF_FORMAT_IMA_ADPCM || encoding == SF_FORMAT_MS_ADPCM)
    return 2;
  return encoding == SF_FORMAT_GSM610 ? 1 : format->most_channels;
}

int
encoding_for_name (const gchar *name)
{
  static const struct
  {
    const gchar *name;
    int encoding;
  } encodings[] = {
      {"pcm16", SF_FORMAT_PCM_16},
      {"pcm24", SF_FORMAT_PCM_24},
      {"float", SF_FORMAT_FLOAT},
      {"ulaw", SF_FORMAT_ULAW},
      {"alaw", SF_FORMAT_ALAW},
      {"gsm", SF_FORMAT_GSM610},
  };
  for (gsize i = 0; i < G_N_ELEMENTS (encodings); i++)
    if (g_str_equal (name, encodings[i].name))
      return encodings[i].encoding;
  return 0;
}
