#include "resampler.h"

#include <math.h>

#define QUALITY 8 /* of 10 */

struct Resampler
{
  GstAudioResampler *filter; /* NULL between equal rates */
  gint to_rate;
  gint channels;
  guint64 frames_out;
  GArray *store;
};

Resampler *
resampler_new (gint from_rate, gint to_rate, gint channels)
{
  Resampler *self = g_new (Resampler, 1);
  *self = (Resampler){.to_rate = to_rate, .channels = channels, .store = block_store_new ()};
  if (from_rate == to_rate)
    return self;
  const GstAudioResamplerMethod method = GST_AUDIO_RESAMPLER_METHOD_KAISER;
  g_autoptr (GstStructure) options = gst_structure_new_empty ("options");
  gst_audio_resampler_options_set_quality (method, QUALITY, from_rate, to_rate, options);
  self->filter = gst_audio_resampler_new (method, GST_AUDIO_RESAMPLER_FLAG_NONE,
      GST_AUDIO_FORMAT_F32, channels, from_rate, to_rate, options);
  return self;
}

void
resampler_free (Resampler *self)
{
  g_clear_pointer (&self->filter, gst_audio_resampler_free);
  g_array_unref (self->store);
  g_free (self);
}

/* With no samples, `block` is silence. */
static Block
filter (Resampler *self, Block block)
{
  gsize frames = gst_audio_resampler_get_out_frames (self->filter, block.frames);
  Block result = block_in (self->store, frames, self->channels);
  gst_audio_resampler_resample (self->filter, block.samples ? (gpointer *) &block.samples : NULL,
      block.frames, (gpointer *) &result.samples, frames);
  return result;
}

Block
resampler_run (Resampler *self, Block block)
{
  if (!self->filter || block.frames == 0)
    return block;
  Block result = filter (self, block);
  self->frames_out += result.frames;
  return result;
}

Block
resampler_drain (Resampler *self, gdouble seconds)
{
  if (!self->filter)
    return (Block){0};
  guint64 total = (guint64) llround (seconds * self->to_rate);
  Block result =
      filter (self, (Block){NULL, 2 * gst_audio_resampler_get_max_latency (self->filter)});
  result.frames = MIN (result.frames, MAX (total, self->frames_out) - self->frames_out);
  return result;
}
