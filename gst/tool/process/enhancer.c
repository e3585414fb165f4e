#include "enhancer.h"

#include "errors.h"

typedef struct
{
  pde_state *core;
  GArray *frames; /* pde_frame, of the current block */
} Channel;

struct Enhancer
{
  gint channel_count;
  Channel *channels;
  PitchLog *log;
  gsize delay_left;
  GArray *one_channel;
  GArray *tail;
};

static void
on_frame (const pde_frame *frame, void *frames)
{
  g_array_append_vals (frames, frame, 1);
}

Enhancer *
enhancer_new (const pde_config *config, gint channels, PitchLog *log, GError **error)
{
  Enhancer *self = g_new (Enhancer, 1);
  *self = (Enhancer){
      .channels = g_new (Channel, channels),
      .log = log,
      .delay_left = pde_config_delay (config),
      .one_channel = block_store_new (),
      .tail = block_store_new (),
  };
  while (self->channel_count < channels) {
    Channel *channel = &self->channels[self->channel_count++];
    channel->frames = g_array_new (FALSE, FALSE, sizeof (pde_frame));
    pde_status status = pde_new (config, &channel->core);
    if (status != PDE_OK) {
      g_set_error_literal (error, TOOL_ERROR, 0, pde_status_text (status));
      enhancer_free (self);
      return NULL;
    }
    pde_set_frame_callback (channel->core, log ? on_frame : NULL, channel->frames);
  }
  return self;
}

void
enhancer_free (Enhancer *self)
{
  for (gint c = 0; c < self->channel_count; c++) {
    pde_free (self->channels[c].core);
    g_array_unref (self->channels[c].frames);
  }
  g_free (self->channels);
  g_array_unref (self->one_channel);
  g_array_unref (self->tail);
  g_free (self);
}

static void
log_frames (Enhancer *self)
{
  for (guint i = 0; i < self->channels[0].frames->len; i++)
    for (gint c = 0; c < self->channel_count; c++)
      pitch_log_add (self->log, &g_array_index (self->channels[c].frames, pde_frame, i), c);
  for (gint c = 0; c < self->channel_count; c++)
    g_array_set_size (self->channels[c].frames, 0);
}

static Block
run_channels (Enhancer *self, Block block, gboolean drains)
{
  const gsize stride = (gsize) self->channel_count;
  gfloat *samples = block_in (self->one_channel, block.frames, 1).samples;
  for (gsize c = 0; c < stride; c++) {
    if (drains) {
      pde_drain (self->channels[c].core, samples);
    } else {
      for (gsize i = 0; i < block.frames; i++)
        samples[i] = block.samples[i * stride + c];
      pde_process (self->channels[c].core, samples, samples, block.frames);
    }
    for (gsize i = 0; i < block.frames; i++)
      block.samples[i * stride + c] = samples[i];
  }
  log_frames (self);
  gsize skipped = MIN (self->delay_left, block.frames);
  self->delay_left -= skipped;
  return (Block){block.samples + skipped * stride, block.frames - skipped};
}

Block
enhancer_run (Enhancer *self, Block block)
{
  return block.frames > 0 ? run_channels (self, block, FALSE) : block;
}

Block
enhancer_drain (Enhancer *self)
{
  gsize delay = pde_delay (self->channels[0].core);
  return run_channels (self, block_in (self->tail, delay, self->channel_count), TRUE);
}
