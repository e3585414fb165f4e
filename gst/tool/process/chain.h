/* The way from the reader's samples to the writer: mix, resample, enhance. If the core does not
 * take the output's rate, it works at the nearest that it does, and its result is resampled. */
#ifndef TOOL_CHAIN_H
#define TOOL_CHAIN_H

#include "enhancer.h"
#include "mixer.h"
#include "resampler.h"
#include "settings.h"
#include "write/writer.h"

typedef struct
{
  Mixer *mixer;
  gint input_rate;
  guint64 input_frames;   /* at that rate */
  gdouble seconds_before; /* at other rates */
  Resampler *to_core;
  gint core_rate;
  Enhancer *enhancer;
  Resampler *from_core;
  gint channels;
} Chain;

gint chain_core_rate (gint output_rate);

/* `only_channel` is as for mixer_new(), and `log` as for enhancer_new(). */
Chain *chain_new (const Settings *settings, const AudioFormat *output, gint only_channel,
    PitchLog *log, GError **error);
void chain_free (Chain *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Chain, chain_free)

/* `format` may differ from one block to the next. */
gboolean chain_run (
    Chain *self, Block block, const AudioFormat *format, Writer *writer, GError **error);
gboolean chain_drain (Chain *self, Writer *writer, GError **error);

#endif
