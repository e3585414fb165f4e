/* The decoder for WAV, AIFF, CAF, MP3, headerless files and whatever else libsndfile knows. */
#include "decoder.h"

#include "bounds.h"
#include "errors.h"
#include "formats.h"
#include "patch.h"
#include "speakers.h"
#include "tagreader.h"

#include <stdio.h>
#include <string.h>

/* What a pipe is said to hold. libsndfile counts GSM's samples in an int. */
#define PIPE_SIZE ((gint64) 1 << 44)
#define GSM_PIPE_SIZE ((gint64) 400 << 20)

/* How far libsndfile may skip ahead in a pipe, in bytes. */
#define PIPE_REACH 8192

#define BLOCKS_PER_SECOND 8
#define MOST_BLOCK_FRAMES 8192

typedef struct
{
  Decoder decoder;
  Span span;
  Patch patch;
  gint64 wav_audio;    /* where it starts, from the span's start; 0 if this is no plain WAV */
  gint64 position;     /* from the span's start */
  gint64 furthest;     /* the end of what has been read */
  gboolean is_opening; /* libsndfile is looking for chunks */
  gboolean ran_dry;
  SNDFILE *file;
  SF_INFO info;
  sf_count_t frames_left;
  GArray *store;
} SndfileDecoder;

/* The span as a file */

static sf_count_t
length_of (const SndfileDecoder *self)
{
  if (self->span.end != UNKNOWN_END)
    return self->span.end - self->span.start;
  return self->info.format == (SF_FORMAT_RAW | SF_FORMAT_GSM610) ? GSM_PIPE_SIZE : PIPE_SIZE;
}

static sf_count_t
on_size (void *user_data)
{
  return length_of (user_data);
}

static sf_count_t
on_tell (void *user_data)
{
  return ((const SndfileDecoder *) user_data)->position;
}

static sf_count_t
on_seek (sf_count_t offset, int whence, void *user_data)
{
  SndfileDecoder *self = user_data;
  gint64 from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? self->position : length_of (self);
  if (offset < -from || offset > G_MAXINT64 / 2 - from)
    return -1;
  return self->position = from + offset;
}

/* Whether libsndfile is looking past the audio, at bytes that cannot be had: a pipe would have to
 * be stored up to there, and a file that is cut off lacks them. */
static gboolean
is_out_of_reach (const SndfileDecoder *self, sf_count_t size)
{
  const Input *input = self->span.input;
  if (!self->is_opening)
    return FALSE;
  if (input_is_pipe (input))
    return self->position > self->furthest + PIPE_REACH;
  return self->span.start + self->position + size > input->size;
}

static sf_count_t
on_read (void *data, sf_count_t size, void *user_data)
{
  SndfileDecoder *self = user_data;
  size = CLAMP (length_of (self) - self->position, 0, size);
  gint64 count = 0;
  if (!is_out_of_reach (self, size)) {
    count = (gint64) input_read (self->span.input, self->span.start + self->position, data, size);
    patch_apply (&self->patch, self->position, data, count);
    self->furthest = MAX (self->furthest, self->position + count);
  } else if (self->span.end != UNKNOWN_END) {
    memset (data, 0, size); /* the MP3 decoder's look for a last tag has to succeed */
    count = size;
  }
  if (count == 0 && size > 0) {
    self->ran_dry = !self->is_opening;
    self->position = length_of (self); /* which ends a search for chunks */
  }
  self->position += count;
  return count;
}

static gboolean
open_span (SndfileDecoder *self)
{
  SF_VIRTUAL_IO io = {.get_filelen = on_size, .seek = on_seek, .read = on_read, .tell = on_tell};
  self->position = 0;
  self->furthest = MAX (self->wav_audio, self->patch.offset);
  self->is_opening = TRUE;
  self->file = sf_open_virtual (&io, SFM_READ, &self->info, self);
  self->is_opening = FALSE;
  return self->file != NULL;
}

/* The length of a WAV */

static gboolean
has_plain_samples (const SndfileDecoder *self)
{
  int encoding = self->info.format & SF_FORMAT_SUBMASK;
  return encoding <= SF_FORMAT_DOUBLE || encoding == SF_FORMAT_ULAW || encoding == SF_FORMAT_ALAW;
}

static guint32
read_size_field (const SndfileDecoder *self, gint64 offset)
{
  return input_le32 (self->span.input, self->span.start + offset);
}

/* A recorder that crashed leaves a size of 0, and one that wrote to a pipe a guess near 2 or 4 GiB.
 * Past 4 GiB no size is right. */
static gboolean
is_open_ended_wav (const SndfileDecoder *self)
{
  if (!self->wav_audio || !has_plain_samples (self))
    return FALSE;
  guint32 size = read_size_field (self, self->wav_audio - 4);
  if (size == 0)
    return read_size_field (self, 4) <= self->wav_audio;
  return (size >= 0x7ffe0000 && size <= 0x80000000) || size >= 0xffff0000 ||
      (!input_is_pipe (self->span.input) && length_of (self) > (gint64) G_MAXUINT32 + 8);
}

/* libsndfile takes the byte that pads an odd number of GSM blocks for one more. */
static sf_count_t
count_frames (const SndfileDecoder *self)
{
  const sf_count_t block_bytes = 65;
  const sf_count_t block_frames = 320;
  if (!self->wav_audio)
    return self->info.frames;
  if (!input_reaches (self->span.input, self->span.start + self->wav_audio))
    return 0;
  if (self->decoder.format.encoding != SF_FORMAT_GSM610)
    return self->info.frames;
  sf_count_t bytes =
      MIN (read_size_field (self, self->wav_audio - 4), length_of (self) - self->wav_audio);
  return bytes > 0 ? bytes / block_bytes * block_frames : self->info.frames;
}

static gboolean
reopen_without_header (SndfileDecoder *self)
{
  self->span.start += self->wav_audio;
  self->wav_audio = 0;
  self->info.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | self->decoder.format.encoding;
  g_clear_pointer (&self->file, sf_close);
  return open_span (self);
}

/* Samples */

/* Past the end of a pipe, a codec that works in blocks makes up samples. Reading them one by one
 * shows where that starts. */
static sf_count_t
read_until_dry (SndfileDecoder *self, Block room)
{
  sf_count_t frames = 0;
  while (frames < (sf_count_t) room.frames &&
      sf_readf_float (self->file, room.samples + frames * self->info.channels, 1) == 1 &&
      !self->ran_dry)
    frames++;
  return frames;
}

static gboolean
read_block (Decoder *decoder, Block *block, GError **error)
{
  SndfileDecoder *self = (SndfileDecoder *) decoder;
  Input *input = self->span.input;
  sf_count_t wanted = CLAMP (self->info.samplerate / BLOCKS_PER_SECOND, 1, MOST_BLOCK_FRAMES);
  wanted = CLAMP (self->frames_left, 0, wanted);
  *block = block_in (self->store, (gsize) wanted, self->info.channels);
  sf_count_t frames = self->span.end == UNKNOWN_END && !has_plain_samples (self)
      ? read_until_dry (self, *block)
      : sf_readf_float (self->file, block->samples, wanted);
  block->frames = (gsize) MAX (frames, 0);
  self->frames_left -= frames;
  if (!self->ran_dry)
    input_forget_before (input, self->span.start + self->position);
  /* A file that is cut off gives what is there. */
  if (sf_error (self->file) == SF_ERR_NO_ERROR || self->ran_dry)
    return TRUE;
  if (decoder->format.encoding != FORMAT_MP3_SUBTYPE)
    return FAIL (error, "cannot read %s: its audio is damaged (libsndfile: %s)", input->name,
        sf_strerror (self->file));
  if (!decoder->gave_up_at)
    decoder->gave_up_at = self->span.start + self->position;
  self->frames_left = 0;
  return TRUE;
}

static void
free_decoder (Decoder *decoder)
{
  SndfileDecoder *self = (SndfileDecoder *) decoder;
  g_clear_pointer (&self->file, sf_close);
  g_array_unref (self->store);
  g_free (self);
}

static gboolean
start (SndfileDecoder *self, Metadata *metadata)
{
  if (!open_span (self))
    return FALSE;
  const SF_INFO *info = &self->info;
  self->decoder.format = (AudioFormat){
      .rate = info->samplerate,
      .channels = info->channels,
      .channel_mask = speakers_read (self->file, info->channels),
      .encoding = info->format & SF_FORMAT_SUBMASK,
  };
  gboolean is_pipe = input_is_pipe (self->span.input);
  read_sndfile_tags (self->file, info->samplerate, !is_pipe, metadata);
  /* libsndfile guesses the length of MP3 inside a WAV, and plays the headers inside a VOC. */
  if (info->format == (SF_FORMAT_WAV | FORMAT_MP3_SUBTYPE) ||
      (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_VOC)
    return FALSE;
  if (is_open_ended_wav (self) && !reopen_without_header (self))
    return FALSE;
  self->frames_left = count_frames (self);
  gboolean is_headerless = (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_RAW;
  if (!is_pipe || (!is_headerless && info->frames < G_MAXUINT32))
    self->decoder.seconds = (gdouble) info->frames / info->samplerate;
  return TRUE;
}

Decoder *
sndfile_decoder_new (Span span, const SF_INFO *headerless, Metadata *metadata)
{
  SndfileDecoder *self = g_new (SndfileDecoder, 1);
  *self = (SndfileDecoder){
      .decoder = {.read = read_block, .free = free_decoder, .tracks = 1},
      .span = span,
      .info = headerless ? *headerless : (SF_INFO){0},
      .store = block_store_new (),
  };
  if (!headerless) {
    self->patch = patch_for_header (span, length_of (self));
    self->wav_audio = MAX (bounds_of_wav_header (span.input, span.start) - span.start, 0);
  }
  if (start (self, metadata))
    return &self->decoder;
  free_decoder (&self->decoder);
  return NULL;
}
