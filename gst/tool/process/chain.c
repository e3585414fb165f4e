#include "chain.h"

gint
chain_core_rate (gint output_rate)
{
  return CLAMP (output_rate, PDE_MIN_SAMPLE_RATE, PDE_MAX_SAMPLE_RATE);
}

Chain *
chain_new (const Settings *settings, const AudioFormat *output, gint only_channel, PitchLog *log,
    GError **error)
{
  gint rate = chain_core_rate (output->rate);
  pde_config *config = settings_make_config (settings, rate);
  Enhancer *enhancer = enhancer_new (config, output->channels, log, error);
  pde_config_free (config);
  if (!enhancer)
    return NULL;
  Chain *self = g_new (Chain, 1);
  *self = (Chain){
      .mixer = mixer_new (output->channels, only_channel),
      .input_rate = rate,
      .to_core = resampler_new (rate, rate, output->channels),
      .core_rate = rate,
      .enhancer = enhancer,
      .from_core = resampler_new (rate, output->rate, output->channels),
      .channels = output->channels,
  };
  return self;
}

void
chain_free (Chain *self)
{
  mixer_free (self->mixer);
  resampler_free (self->to_core);
  enhancer_free (self->enhancer);
  resampler_free (self->from_core);
  g_free (self);
}

static gboolean
deliver (Chain *self, Block enhanced, Writer *writer, GError **error)
{
  return writer_write (writer, resampler_run (self->from_core, enhanced), error);
}

static gboolean
enhance (Chain *self, Block at_core_rate, Writer *writer, GError **error)
{
  return deliver (self, enhancer_run (self->enhancer, at_core_rate), writer, error);
}

static gboolean
end_input_rate (Chain *self, Writer *writer, GError **error)
{
  gdouble seconds = (gdouble) self->input_frames / self->input_rate;
  self->seconds_before += seconds;
  self->input_frames = 0;
  return enhance (self, resampler_drain (self->to_core, seconds), writer, error);
}

gboolean
chain_run (Chain *self, Block block, const AudioFormat *format, Writer *writer, GError **error)
{
  if (format->rate != self->input_rate) {
    if (!end_input_rate (self, writer, error))
      return FALSE;
    resampler_free (self->to_core);
    self->to_core = resampler_new (format->rate, self->core_rate, self->channels);
    self->input_rate = format->rate;
  }
  self->input_frames += block.frames;
  Block mixed = mixer_run (self->mixer, block, format);
  return enhance (self, resampler_run (self->to_core, mixed), writer, error);
}

gboolean
chain_drain (Chain *self, Writer *writer, GError **error)
{
  return end_input_rate (self, writer, error) &&
      deliver (self, enhancer_drain (self->enhancer), writer, error) &&
      writer_write (writer, resampler_drain (self->from_core, self->seconds_before), error);
}
