#include "job.h"

#include "errors.h"
#include "notices.h"
#include "read/reader.h"
#include "write/paths.h"

#include <unistd.h>

/* Outside these, a header is wrong, and resampling could take any amount of memory. */
#define LOWEST_RATE 1000
#define HIGHEST_RATE 768000

static gboolean
check_distinct (const gchar *input, const gchar *output, const gchar *pitch, GError **error)
{
  if (input && path_collides (output, input, STDIN_FILENO))
    return FAIL (error, "the input and the output are the same file: %s", output);
  if (input && pitch && path_collides (pitch, input, STDIN_FILENO))
    return FAIL (error, "the input and the pitch track are the same file: %s", pitch);
  if (pitch && (g_str_equal (pitch, output) || path_collides (pitch, output, STDOUT_FILENO)))
    return FAIL (error, "the output and the pitch track are the same file: %s", pitch);
  return TRUE;
}

static gboolean
check_output (const Options *options, const Order *order, GError **error)
{
  const gchar *name = order->output->name;
  if (isatty (order->output->fd))
    return FAIL (error, "%s is a terminal; send the audio to a file or a pipe", name);
  if (options->encoding && !format_has_encoding (order->format, options->encoding))
    return FAIL (error, "cannot write %s: %s has no encoding %s; .wav has", name,
        order->format->extension, options->encoding_name);
  return TRUE;
}

static gboolean
choose_audio_format (const Options *options, const Reader *reader, Order *order, GError **error)
{
  const AudioFormat *input = &reader->format;
  if (options->channel > input->channels)
    return FAIL (error, "%s has no channel %d, only %d", reader->span.input->name, options->channel,
        input->channels);
  AudioFormat *audio = &order->audio;
  *audio = options->keep_format ? *input : (AudioFormat){.rate = TELEPHONE_RATE, .channels = 1};
  if (options->channel)
    audio->channels = 1;
  if (options->encoding)
    audio->encoding = options->encoding;
  format_fit (order->format, audio);

  gint most = format_most_channels (order->format, audio->encoding);
  return audio->channels <= most ||
      FAIL (error,
          "cannot write %s: the input has %d channels, and %s holds %d; --channel takes one",
          order->output->name, audio->channels,
          audio->encoding == SF_FORMAT_GSM610 ? "GSM" : order->format->extension, most);
}

static gboolean
read_block (Reader *reader, Block *block, GError **error)
{
  if (!reader_read (reader, block, error))
    return FALSE;
  gint rate = reader->format.rate;
  return (rate >= LOWEST_RATE && rate <= HIGHEST_RATE) ||
      FAIL (error, "cannot read %s: its rate of %d Hz is not from %d to %d Hz",
          reader->span.input->name, rate, LOWEST_RATE, HIGHEST_RATE);
}

/* Neither file replaces an old one until both are safely written. */
static gboolean
commit (Writer *writer, Output *csv, GError **error)
{
  return writer_finish (writer, error) && (!csv || output_finish (csv, error)) &&
      output_commit (writer->order.output, error) && (!csv || output_commit (csv, error));
}

/* `order` has its output and its format. */
static gboolean
enhance (Job *job, Reader *reader, Order *order, Output *csv, GError **error)
{
  const Options *options = job->options;
  Block block;
  if (!read_block (reader, &block, error) || !choose_audio_format (options, reader, order, error))
    return FALSE;
  order->metadata = &reader->metadata;
  order->seconds = reader->seconds;

  PitchLog log = {.csv = csv,
      .rate = chain_core_rate (order->audio.rate),
      .first_channel = options->keep_format ? MAX (options->channel, 1) : 0};
  g_autoptr (Chain) chain = chain_new (&options->settings, &order->audio, options->channel,
      options->settings.post_messages ? &log : NULL, error);
  g_autoptr (Writer) writer = chain ? writer_open (order, error) : NULL;
  if (!writer)
    return FALSE;
  pitch_log_write_header (&log);
  Notices notices = {.options = options, .input_name = reader->span.input->name};
  notice_tracks (&notices, reader->tracks);

  while (block.frames > 0) {
    notice_format (&notices, &reader->format, chain, order);
    job->on_progress (job, reader->seconds_read,
        reader->seconds > 0 ? MIN (reader->seconds_read / reader->seconds, 1) : -1);
    if (!chain_run (chain, block, &reader->format, writer, error) ||
        (csv && !output_check (csv, error)) || !read_block (reader, &block, error))
      return FALSE;
  }
  if (!chain_drain (chain, writer, error) || !commit (writer, csv, error))
    return FALSE;
  notice_result (&notices, chain, writer, &log);
  return TRUE;
}

gboolean
job_run (Job *job, GError **error)
{
  const Options *options = job->options;
  g_autoptr (Input) input = input_open (job->input, error);
  if (!input || !check_distinct (input->path, job->output, options->pitch, error))
    return FALSE;
  const Format *format = format_for_output (job->output, path_is_stream (job->output), error);
  g_autoptr (Output) output =
      format ? output_open (job->output, !options->no_clobber, error) : NULL;
  Order order = {.output = output, .format = format};
  if (!output || !check_output (options, &order, error))
    return FALSE;
  g_autoptr (Output) csv =
      options->pitch ? output_open (options->pitch, !options->no_clobber, error) : NULL;
  if (options->pitch && !csv)
    return FALSE;
  g_autoptr (Reader) reader = reader_open (input, MAX (options->track, 1), error);
  return reader && enhance (job, reader, &order, csv, error);
}
