#include "reader.h"

#include "bounds.h"
#include "errors.h"
#include "formats.h"
#include "tagreader.h"

/* Raw samples often look like MPEG frames, so only a real header overrules a file's name. */
static gboolean
has_header (Input *input)
{
  static const gchar *const marks[] = {
      "RIFF", "RIFX", "RF64", "FORM", "caff", ".snd", "OggS", "fLaC", "NIST_1A", "ID3\3", "ID3\4"};
  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++)
    if (input_has (input, 0, marks[i]))
      return TRUE;
  return FALSE;
}

static gboolean
is_named_as_raw (const gchar *path)
{
  static const gchar *const extensions[] = {".raw", ".pcm", ".ul", ".al", ".vox"};
  for (gsize i = 0; i < G_N_ELEMENTS (extensions); i++)
    if (has_extension (path, extensions[i]))
      return TRUE;
  return FALSE;
}

/* libsndfile takes out the delay and the padding that the Xing header tells of. Without that
 * header it would guess the length, and stop there. */
static Decoder *
open_mp3 (Reader *self, gint64 first_frame)
{
  read_id3_tags (self->span, &self->metadata);
  self->span.start = first_frame;
  Span frames = {self->span.input, first_frame, bounds_of_mp3 (self->span.input, first_frame)};
  Decoder *decoder = frames.end ? sndfile_decoder_new (frames, NULL, &self->metadata) : NULL;
  if (decoder)
    self->span.end = MIN (frames.end, self->span.end);
  return decoder;
}

/* NULL for what is left to GStreamer. That includes Ogg and FLAC, where libsndfile would miss all
 * but the first track and ten of the tags, and give up at a damaged frame. */
static Decoder *
open_with_sndfile (Reader *self)
{
  Input *input = self->span.input;
  gint64 start = self->span.start;
  gint64 after_tags = bounds_skip_tags (input, start);
  if (bounds_is_mpeg (input, after_tags))
    return open_mp3 (self, after_tags);
  if (after_tags > start || input_has (input, start, "OggS") || input_has (input, start, "fLaC"))
    return NULL;
  return sndfile_decoder_new (self->span, NULL, &self->metadata);
}

/* wavparse would drop the last frames of an MP3. */
static void
unwrap_mp3 (Span *span)
{
  gint64 audio = bounds_of_wav_header (span->input, span->start);
  if (audio && input_has (span->input, span->start + WAV_CODEC_OFFSET, "\x55") &&
      bounds_is_mpeg (span->input, audio))
    span->start = audio;
}

/* Opens the stream that begins at `start`, and finds where it ends. */
static gboolean
open_stream (Reader *self, gint64 start, GError **error)
{
  Input *input = self->span.input;
  self->span = (Span){input, start, input->size};
  self->seconds_before_span = self->seconds_read;
  if (input->path)
    self->decoder = open_with_sndfile (self);
  if (self->decoder)
    return TRUE;
  if (input->path)
    unwrap_mp3 (&self->span);
  if (input->size != UNKNOWN_END && input_has (input, start, "OggS"))
    self->span.end = bounds_of_ogg_link (input, start);
  self->decoder = pipeline_decoder_new (self->span, self->track, &self->metadata, error);
  return self->decoder != NULL;
}

static gboolean
open_first_stream (Reader *self, GError **error)
{
  Input *input = self->span.input;
  if (!input->path || has_header (input))
    return open_stream (self, 0, error);
  if (is_named_as_raw (input->path))
    return FAIL (error,
        "%s does not say what it holds: name it .sln or .sln16 for 16-bit mono at 8 or 16 kHz, or "
        ".ulaw, .alaw or .gsm; or pipe it in as WAV, as from sox -r RATE -c CHANNELS -b BITS "
        "-e signed -t raw FILE -t wav -",
        input->name);
  const Format *format = format_for_name (input->path);
  if (!format || !format_is_headerless (format))
    return open_stream (self, 0, error);
  SF_INFO info = {.samplerate = format->rates[0], .channels = 1, .format = format->sndfile};
  self->decoder = sndfile_decoder_new (self->span, &info, &self->metadata);
  return self->decoder || FAIL (error, "cannot read %s: %s", input->name, sf_strerror (NULL));
}

Reader *
reader_open (Input *input, gint track, GError **error)
{
  g_autoptr (Reader) self = g_new (Reader, 1);
  *self = (Reader){.track = track, .span = {input, 0, input->size}};
  metadata_init (&self->metadata);
  return open_first_stream (self, error) ? g_steal_pointer (&self) : NULL;
}

static void
close_stream (Reader *self)
{
  if (self->decoder)
    self->decoder->free (self->decoder);
  self->decoder = NULL;
}

void
reader_free (Reader *self)
{
  close_stream (self);
  metadata_clear (&self->metadata);
  g_free (self);
}

static gboolean
open_next_stream (Reader *self, GError **error)
{
  Input *input = self->span.input;
  gint64 next = self->decoder->gave_up_at ? self->decoder->gave_up_at : self->span.end;
  close_stream (self);
  if (next == input->size || !input_reaches (input, bounds_skip_tags (input, next)))
    return TRUE;
  self->may_be_junk = self->seconds_read > 0 && !input_has (input, next, "OggS");
  return open_stream (self, next, error);
}

/* What follows an MP3 may be more of it, or a tag of some rare kind. */
static gboolean
read_stream (Reader *self, Block *block, GError **error)
{
  gboolean may_be_junk = self->may_be_junk;
  self->may_be_junk = FALSE;
  if (self->decoder->read (self->decoder, block, may_be_junk ? NULL : error))
    return block->frames > 0 || open_next_stream (self, error);
  close_stream (self);
  return may_be_junk;
}

static void
take_stock (Reader *self, const Block *block)
{
  const Decoder *decoder = self->decoder;
  const Span *span = &self->span;
  self->format = decoder->format;
  self->tracks = decoder->tracks;
  self->seconds_read += (gdouble) block->frames / self->format.rate;
  self->seconds = decoder->seconds > 0 ? self->seconds_before_span + decoder->seconds : 0;
  if (span->input->size != UNKNOWN_END) /* the streams to come are taken to be like those so far */
    self->seconds *= (gdouble) span->input->size / (gdouble) span->end;
}

gboolean
reader_read (Reader *self, Block *block, GError **error)
{
  const Input *input = self->span.input;
  *block = (Block){0};
  while (self->decoder && block->frames == 0) {
    gboolean ok = read_stream (self, block, error);
    /* Only once no decoder's thread is reading. To a decoder, the failure looked like the end. */
    if (!self->decoder && input->read_errno) {
      g_clear_error (error);
      return FAIL (error, "cannot read %s: %s", input->name, g_strerror (input->read_errno));
    }
    if (!ok)
      return FALSE;
  }
  if (!self->decoder)
    return self->seconds_read > 0 || FAIL (error, "%s holds no audio", input->name);
  take_stock (self, block);
  return self->track <= self->tracks ||
      FAIL (error, NO_SUCH_TRACK, input->name, self->track, self->tracks);
}
