#include "mixer.h"

#include <math.h>

#define CANCELLED_SHARE 0.1 /* of the energy */

typedef struct
{
  gfloat weight;
  gdouble energy;
} Channel;

struct Mixer
{
  gint channels;
  gint only_channel;
  GArray *store;

  /* Since the input's channels last changed. */
  AudioFormat input;
  Channel *inputs;
  gdouble mix_energy;
  gfloat gain; /* 0 before the first block */
};

Mixer *
mixer_new (gint channels, gint only_channel)
{
  Mixer *self = g_new (Mixer, 1);
  *self = (Mixer){.channels = channels, .only_channel = only_channel, .store = block_store_new ()};
  return self;
}

void
mixer_free (Mixer *self)
{
  g_array_unref (self->store);
  g_free (self->inputs);
  g_free (self);
}

static gboolean
has_only_channel (const Mixer *self, const AudioFormat *format)
{
  return self->only_channel > 0 && self->only_channel <= format->channels;
}

gboolean
mixer_mixes (const Mixer *self, const AudioFormat *format)
{
  return format->channels > 1 && format->channels != self->channels &&
      !has_only_channel (self, format);
}

/* In surround sound, speech is in the centre. Any other channels may be microphones, all alike. */
static gboolean
is_surround (const AudioFormat *format)
{
  const guint64 front = GST_AUDIO_CHANNEL_POSITION_MASK (FRONT_LEFT) |
      GST_AUDIO_CHANNEL_POSITION_MASK (FRONT_RIGHT) |
      GST_AUDIO_CHANNEL_POSITION_MASK (FRONT_CENTER);
  return format->channels > 2 && (format->channel_mask & front) == front;
}

static void
follow_format (Mixer *self, const AudioFormat *format)
{
  static const gfloat front_weights[] = {0.5f, 0.5f, 1};
  static const gfloat rear_weight = 0.25f;
  if (format->channels == self->input.channels && format->channel_mask == self->input.channel_mask)
    return;
  self->input = *format;
  self->inputs = g_renew (Channel, self->inputs, format->channels);
  self->mix_energy = 0;
  self->gain = 0;
  for (gint c = 0; c < format->channels; c++) {
    gfloat by_speaker = c < (gint) G_N_ELEMENTS (front_weights) ? front_weights[c] : rear_weight;
    self->inputs[c] =
        (Channel){is_surround (format) ? by_speaker : 1 / (gfloat) format->channels, 0};
  }
}

static gdouble
energy_of (gfloat sample)
{
  return isfinite (sample) ? (gdouble) sample * sample : 0;
}

/* The weights of surround sound add up to more than 1, so sound that is in all its channels would
 * clip. This gain keeps the mix no stronger than the strongest channel. */
static void
limit (Mixer *self, Block mono)
{
  gdouble strongest = 0;
  for (gint c = 0; c < self->input.channels; c++)
    strongest = MAX (strongest, self->inputs[c].energy);
  gfloat target = self->mix_energy > strongest ? (gfloat) sqrt (strongest / self->mix_energy) : 1;
  gfloat from = self->gain > 0 ? self->gain : target;
  for (gsize i = 0; i < mono.frames; i++)
    mono.samples[i] *= from + (target - from) * (gfloat) (i + 1) / (gfloat) mono.frames;
  self->gain = self->mix_energy > 0 ? target : 0;
}

/* In place: a frame's sum goes no later in the block than the frame was. */
static void
mix_down (Mixer *self, Block block)
{
  const gfloat *sample = block.samples;
  for (gsize i = 0; i < block.frames; i++) {
    gfloat sum = 0;
    for (gint c = 0; c < self->input.channels; c++, sample++) {
      sum += self->inputs[c].weight * *sample;
      self->inputs[c].energy += energy_of (*sample);
    }
    self->mix_energy += energy_of (sum);
    block.samples[i] = sum;
  }
  if (is_surround (&self->input))
    limit (self, block);
}

Block
mixer_run (Mixer *self, Block block, const AudioFormat *format)
{
  if (format->channels == self->channels)
    return block;
  if (mixer_mixes (self, format)) {
    follow_format (self, format);
    mix_down (self, block);
  } else if (has_only_channel (self, format)) {
    for (gsize i = 0; i < block.frames; i++)
      block.samples[i] = block.samples[i * format->channels + self->only_channel - 1];
  }
  if (self->channels == 1)
    return block;
  Block spread = block_in (self->store, block.frames, self->channels);
  for (gsize i = 0; i < self->store->len; i++)
    spread.samples[i] = block.samples[i / self->channels];
  return spread;
}

gboolean
mixer_channels_cancel (const Mixer *self)
{
  gdouble if_unrelated = 0;
  for (gint c = 0; c < self->input.channels; c++)
    if_unrelated += self->inputs[c].energy * self->inputs[c].weight * self->inputs[c].weight;
  return self->mix_energy < CANCELLED_SHARE * if_unrelated;
}
