#include "notices.h"

#include "console.h"

#include <math.h>

#define HEAVY_CLIPPING 0.01 /* of the samples */
#define INTEGER_SCALE_PEAK 100

/* Among many files, a line has to say which it is about. */
static void
say_of_input (const Notices *notices, const gchar *text)
{
  if (notices->options->output_dir)
    console_say ("%s: %s", notices->input_name, text);
  else
    console_say ("%s", text);
}

void
notice_tracks (const Notices *notices, gint tracks)
{
  if (tracks > 1 && notices->options->track == 0)
    console_say ("%s has %d audio tracks; taking the first, as --track names no other",
        notices->input_name, tracks);
}

static void
describe_rates (GString *text, gint from, gint at_core, gint to)
{
  if (from > to)
    g_string_append_printf (text, "narrowing %d Hz audio to %d Hz%s", from, to,
        to == TELEPHONE_RATE ? ", the telephone band" : "");
  else if (from > at_core)
    g_string_append_printf (text, "removing the sound above %d Hz", at_core / 2);
  else
    g_string_append_printf (text, "resampling %d Hz audio to %d Hz", from, to);
}

void
notice_format (Notices *notices, const AudioFormat *input, const Chain *chain, const Order *output)
{
  gboolean keeps = notices->options->keep_format;
  gint rate = output->audio.rate;
  gboolean mixes = mixer_mixes (chain->mixer, input);
  gboolean resamples = input->rate > chain->core_rate || (keeps && input->rate != rate);
  if (notices->format_is_told || !(mixes || resamples))
    return;
  notices->format_is_told = TRUE;

  g_autoptr (GString) text = g_string_new (NULL);
  if (mixes)
    g_string_append_printf (
        text, "mixing %d channels to mono%s", input->channels, resamples ? " and " : "");
  if (resamples)
    describe_rates (text, input->rate, chain->core_rate, rate);
  if (!keeps && !format_is_headerless (output->format))
    g_string_append (text, "; --keep-format would keep the input's rate and channels");
  say_of_input (notices, text->str);
}

static void
warn_of_clipping (const Writer *writer)
{
  gdouble share =
      (gdouble) writer->samples_over / ((gdouble) writer->frames * writer->order.audio.channels);
  gboolean is_integer_scale = writer->peak > INTEGER_SCALE_PEAK;
  if (share > HEAVY_CLIPPING && (writer->clips || is_integer_scale))
    console_say ("warning: %.0f %% of %s %s, by up to %.0f dB; %s", 100 * share,
        writer->order.output->name, writer->clips ? "is clipped" : "will be clipped when played",
        ceil (20 * log10 ((gdouble) writer->peak)),
        is_integer_scale ? "the input seems to hold floats at the scale of integers"
                         : "a WAV with --encoding float would not be");
}

void
notice_result (
    const Notices *notices, const Chain *chain, const Writer *writer, const PitchLog *log)
{
  if (mixer_channels_cancel (chain->mixer))
    console_say ("warning: the channels of %s cancel when mixed; take one with --channel 1",
        notices->input_name);
  warn_of_clipping (writer);

  g_autoptr (GString) found = g_string_new (NULL);
  if (log->frames > 0)
    g_string_append_printf (
        found, ", %.0f %% voiced", 100.0 * (gdouble) log->voiced_frames / (gdouble) log->frames);
  if (log->voiced_frames > 0)
    g_string_append_printf (found, ", median pitch %u Hz", pitch_log_median_f0 (log));
  console_say ("wrote %s: %.1f s%s", writer->order.output->name,
      (gdouble) writer->frames / writer->order.audio.rate, found->str);
}
