#include "writer.h"

#include "tagwriter.h"

#include <math.h>

/* 0 for floats. */
static int
bits_of (int encoding)
{
  switch (encoding) {
    case SF_FORMAT_FLOAT:
    case SF_FORMAT_DOUBLE:
      return 0;
    case SF_FORMAT_PCM_U8:
      return 8;
    case SF_FORMAT_PCM_24:
      return 24;
    case SF_FORMAT_PCM_32:
      return 32;
    default:
      return 16;
  }
}

Writer *
writer_open (const Order *order, GError **error)
{
  if (order->audio.encoding == FORMAT_MP3_SUBTYPE)
    write_id3_tag (order->output, order->metadata);
  Encoder *encoder = sndfile_encoder_takes (order) ? sndfile_encoder_new (order, error)
                                                   : pipeline_encoder_new (order, error);
  if (!encoder)
    return NULL;
  Writer *self = g_new (Writer, 1);
  *self =
      (Writer){.order = *order, .encoder = encoder, .clips = bits_of (order->audio.encoding) > 0};
  return self;
}

static void
count_overs (Writer *self, const gfloat *samples, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    if (fabsf (samples[i]) > 1) {
      self->samples_over++;
      self->peak = fmaxf (self->peak, fabsf (samples[i]));
    }
  }
}

/* With no dither, which would fill the silence just won. */
static void
quantise (gfloat *samples, gsize count, int bits)
{
  const gdouble full_scale = ldexp (1, bits - 1);
  for (gsize i = 0; i < count; i++) {
    gdouble steps = isnan (samples[i]) ? 0 : floor (samples[i] * full_scale + 0.5);
    samples[i] = (gfloat) (CLAMP (steps, -full_scale, full_scale - 1) / full_scale);
  }
}

gboolean
writer_write (Writer *self, Block block, GError **error)
{
  if (block.frames == 0)
    return TRUE;
  const AudioFormat *audio = &self->order.audio;
  gsize count = block.frames * (gsize) audio->channels;
  count_overs (self, block.samples, count);
  if (self->clips)
    quantise (block.samples, count, bits_of (audio->encoding));
  self->frames += block.frames;
  return self->encoder->write (self->encoder, block, error) &&
      output_check (self->order.output, error);
}

gboolean
writer_finish (Writer *self, GError **error)
{
  return self->encoder->finish (self->encoder, error) && output_finish (self->order.output, error);
}

void
writer_free (Writer *self)
{
  self->encoder->free (self->encoder);
  g_free (self);
}
