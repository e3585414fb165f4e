/* The encoder for WAV, MP3 and headerless files. */
#include "encoder.h"

#include "errors.h"
#include "speakers.h"
#include "tagwriter.h"

#include <stdio.h>
#include <string.h>

/* Sizes that readers take for "until the end". Not all of them do, so a stream that could reach
 * the first within a day gets the second. */
#define UNKNOWN_SIZE 0x7fff0000U
#define UNKNOWN_LARGE_SIZE 0xffffffffU
#define SECONDS_PER_DAY 86400

/* With a margin, as the length to come is an estimate. */
#define MOST_WAV_BYTES 4.0e9

typedef struct
{
  Encoder encoder;
  Order order;
  SNDFILE *file;
  int type;
  gint64 origin;        /* of libsndfile's part of the output */
  GByteArray *header;   /* a WAV's, held back while it is made */
  gint64 size_position; /* of the size of a WAV's audio */
  gboolean is_closing;
} SndfileEncoder;

/* The output as a file */

static sf_count_t
on_size (void *user_data)
{
  const SndfileEncoder *self = user_data;
  return self->header ? self->header->len : self->order.output->size - self->origin;
}

static sf_count_t
on_tell (void *user_data)
{
  const SndfileEncoder *self = user_data;
  return self->order.output->position - self->origin;
}

static sf_count_t
on_seek (sf_count_t offset, int whence, void *user_data)
{
  SndfileEncoder *self = user_data;
  offset += whence == SEEK_SET ? 0 : whence == SEEK_CUR ? on_tell (self) : on_size (self);
  self->order.output->position = self->origin + offset;
  return offset;
}

static sf_count_t
on_write (const void *data, sf_count_t size, void *user_data)
{
  SndfileEncoder *self = user_data;
  Output *output = self->order.output;
  /* In a WAV of unknown length, the byte that pads an odd one would be heard. */
  gboolean is_stray_padding = self->is_closing && size == 1 && !output->can_seek;
  if (self->header) {
    g_byte_array_set_size (self->header, MAX (self->header->len, output->position + size));
    memcpy (self->header->data + output->position, data, (gsize) size);
    output->position += size;
  } else if (!is_stray_padding) {
    output_write (output, data, (gsize) size);
  }
  return size;
}

/* WAV */

static gdouble
bytes_per_second (const AudioFormat *audio)
{
  static const gint bytes[SF_FORMAT_DOUBLE + 1] = {[SF_FORMAT_PCM_16] = 2,
      [SF_FORMAT_PCM_24] = 3,
      [SF_FORMAT_PCM_32] = 4,
      [SF_FORMAT_PCM_U8] = 1,
      [SF_FORMAT_FLOAT] = 4,
      [SF_FORMAT_DOUBLE] = 8};
  gint per_sample = audio->encoding <= SF_FORMAT_DOUBLE ? bytes[audio->encoding] : 1;
  return (gdouble) audio->rate * audio->channels * per_sample;
}

static int
choose_wav_type (const Order *order)
{
  const AudioFormat *audio = &order->audio;
  SF_INFO extended = {.samplerate = audio->rate,
      .channels = audio->channels,
      .format = SF_FORMAT_RF64 | audio->encoding};
  if (!sf_format_check (&extended))
    return SF_FORMAT_WAV;
  if (order->output->can_seek && order->seconds * bytes_per_second (audio) > MOST_WAV_BYTES)
    return SF_FORMAT_RF64;
  return audio->channels > 2 && audio->channel_mask ? SF_FORMAT_WAVEX : SF_FORMAT_WAV;
}

static gboolean
is_riff (const SndfileEncoder *self)
{
  return self->type == SF_FORMAT_WAV || self->type == SF_FORMAT_WAVEX;
}

static void
correct_size (SndfileEncoder *self, gint64 position, gint64 size)
{
  guint32 field = GUINT32_TO_LE ((guint32) MIN (size, UNKNOWN_LARGE_SIZE));
  self->order.output->position = position;
  on_write (&field, sizeof field, self);
}

/* libsndfile's first header says that there is no audio, and a pipe gets no other. */
static void
release_header (SndfileEncoder *self)
{
  sf_command (self->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
  gboolean is_large = bytes_per_second (&self->order.audio) * SECONDS_PER_DAY > UNKNOWN_SIZE;
  gint64 size = is_large ? UNKNOWN_LARGE_SIZE : UNKNOWN_SIZE;
  self->size_position = self->header->len - 4;
  correct_size (self, 4, size + self->header->len - 8);
  correct_size (self, self->size_position, size);
  g_autoptr (GByteArray) header = g_steal_pointer (&self->header);
  self->order.output->position = 0;
  output_write (self->order.output, header->data, header->len);
}

static void
finish_wav (SndfileEncoder *self)
{
  Output *output = self->order.output;
  if (is_riff (self) && output->size > UNKNOWN_LARGE_SIZE) {
    correct_size (self, self->size_position, UNKNOWN_LARGE_SIZE);
  } else {
    output->position = output->size;
    write_riff_tags (output, self->order.metadata, self->order.audio.rate);
  }
  if (is_riff (self)) {
    correct_size (self, 4, output->size - 8);
  } else {
    guint64 field = GUINT64_TO_LE (output->size - 8);
    output->position = 20; /* in the chunk "ds64" */
    output_write (output, &field, sizeof field);
  }
}

/* MP3 */

static void
set_bit_rate (SndfileEncoder *self)
{
  /* SFC_SET_BITRATE_MODE and SF_BITRATE_MODE_CONSTANT, which the header lacks before 1.1. */
  const int set_mode = 0x1305;
  int constant = 0;
  /* The level spans the bit rates that the sample rate allows. */
  gint rate = self->order.audio.rate;
  gdouble most = rate < 16000 ? 64 : rate < 32000 ? 160 : 320;
  gdouble least = rate < 32000 ? 8 : 32;
  gdouble level = (most - mp3_bit_rate (&self->order.audio)) / (most - least);
  sf_command (self->file, SFC_SET_COMPRESSION_LEVEL, &level, sizeof level);
  sf_command (self->file, set_mode, &constant, sizeof constant);
}

/* Samples */

static gboolean
fail_to_encode (const SndfileEncoder *self, const gchar *reason, GError **error)
{
  return FAIL (error, "cannot write %s: %s", self->order.output->name, reason);
}

static gboolean
write_block (Encoder *encoder, Block block, GError **error)
{
  SndfileEncoder *self = (SndfileEncoder *) encoder;
  sf_count_t frames = (sf_count_t) block.frames;
  return sf_writef_float (self->file, block.samples, frames) == frames ||
      fail_to_encode (self, sf_strerror (self->file), error);
}

static gboolean
finish (Encoder *encoder, GError **error)
{
  SndfileEncoder *self = (SndfileEncoder *) encoder;
  self->is_closing = TRUE;
  int status = sf_close (g_steal_pointer (&self->file));
  /* In a WAV of unknown length, a reader would take whatever follows for audio. */
  if (self->order.format->sndfile == SF_FORMAT_WAV && self->order.output->can_seek)
    finish_wav (self);
  return status == SF_ERR_NO_ERROR || fail_to_encode (self, sf_error_number (status), error);
}

static void
free_encoder (Encoder *encoder)
{
  SndfileEncoder *self = (SndfileEncoder *) encoder;
  g_clear_pointer (&self->file, sf_close);
  g_clear_pointer (&self->header, g_byte_array_unref);
  g_free (self);
}

gboolean
sndfile_encoder_takes (const Order *order)
{
  if (order->audio.encoding != FORMAT_MP3_SUBTYPE)
    return order->format->sndfile == SF_FORMAT_WAV || format_is_headerless (order->format);
  /* The header that keeps an MP3 aligned is written last. */
  SF_FORMAT_INFO mp3 = {.format = FORMAT_MP3_TYPE};
  return order->output->can_seek && sf_command (NULL, SFC_GET_FORMAT_INFO, &mp3, sizeof mp3) == 0;
}

Encoder *
sndfile_encoder_new (const Order *order, GError **error)
{
  const AudioFormat *audio = &order->audio;
  int type = order->format->sndfile & ~SF_FORMAT_SUBMASK;
  SndfileEncoder *self = g_new (SndfileEncoder, 1);
  *self = (SndfileEncoder){
      .encoder = {write_block, finish, free_encoder},
      .order = *order,
      .type = type == SF_FORMAT_WAV ? choose_wav_type (order) : type,
      .origin = order->output->position,
  };
  self->header = is_riff (self) ? g_byte_array_new () : NULL;
  SF_VIRTUAL_IO io = {.get_filelen = on_size, .seek = on_seek, .write = on_write, .tell = on_tell};
  SF_INFO info = {.samplerate = audio->rate,
      .channels = audio->channels,
      .format = self->type | audio->encoding};
  self->file = sf_open_virtual (&io, SFM_WRITE, &info, self);
  if (!self->file) {
    fail_to_encode (self, sf_strerror (NULL), error);
    free_encoder (&self->encoder);
    return NULL;
  }
  /* Only with clipping on is full scale 32768, as it is in reading. */
  sf_command (self->file, SFC_SET_CLIPPING, NULL, SF_TRUE);
  /* That chunk holds the time of day, and would make each run's bytes differ. */
  sf_command (self->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
  if (audio->channels > 2 && audio->channel_mask)
    speakers_write (self->file, audio->channel_mask);
  if (type == FORMAT_MP3_TYPE)
    set_bit_rate (self);
  if (self->header)
    release_header (self);
  return &self->encoder;
}
