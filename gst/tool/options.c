#include "options.h"

#include "errors.h"
#include "formats.h"

#define USAGE "IN OUT\n  pdenhance [OPTION...] --output-dir DIR IN..."
#define SUMMARY \
  "Removes noise from speech. IN is an audio or video file, or a URI.\n" \
  "OUT is .wav, .flac, .opus, .ogg or .mp3; or .ulaw, .alaw, .sln, .sln16 or .gsm.\n" \
  "It is 8 kHz mono unless you give --keep-format, which most recordings want.\n" \
  "\"-\" is standard input, or WAV on standard output."

/* The options that are still text after GLib has parsed them. */
typedef struct
{
  gchar *method;
  gchar *min_gain_db;
  gchar **assignments;
  gchar *channel;
  gchar *track;
} Texts;

static void
texts_clear (Texts *texts)
{
  g_free (texts->method);
  g_free (texts->min_gain_db);
  g_strfreev (texts->assignments);
  g_free (texts->channel);
  g_free (texts->track);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Texts, texts_clear)

void
options_clear (Options *options)
{
  settings_clear (&options->settings);
  g_free (options->encoding_name);
  g_free (options->pitch);
  g_free (options->output_dir);
  g_strfreev (options->files);
}

static gboolean
read_arguments (Options *options, Texts *texts, int argc, char **argv, GError **error)
{
  g_autofree gchar *strength = g_strdup_printf (
      "Strength, from -60 (the most) to 0; default %.0f, or %.0f with -k",
      pde_param_describe (PDE_PARAM_MIN_GAIN_DB)->default_value, (gdouble) PDE_WIDE_MIN_GAIN_DB);
  const GOptionEntry entries[] = {
      {"keep-format", 'k', 0, G_OPTION_ARG_NONE, &options->keep_format,
          "Keep the input's rate, channels and encoding", NULL},
      {"method", 'm', 0, G_OPTION_ARG_STRING, &texts->method,
          "classic (default), neural (default with -k) or voiced-only", "NAME"},
      {"min-gain-db", 'g', 0, G_OPTION_ARG_STRING, &texts->min_gain_db, strength, "DB"},
      {"set", 's', 0, G_OPTION_ARG_STRING_ARRAY, &texts->assignments,
          "Set a property of the element; may be repeated", "NAME=VALUE"},
      {"channel", 0, 0, G_OPTION_ARG_STRING, &texts->channel, "Take one channel, from 1", "N"},
      {"track", 0, 0, G_OPTION_ARG_STRING, &texts->track, "Take this audio track, from 1", "N"},
      {"encoding", 0, 0, G_OPTION_ARG_STRING, &options->encoding_name, ENCODING_NAMES, "NAME"},
      {"pitch", 'p', 0, G_OPTION_ARG_FILENAME, &options->pitch, "Write the pitch track",
          "FILE.csv"},
      {"output-dir", 'o', 0, G_OPTION_ARG_FILENAME, &options->output_dir,
          "Take any number of inputs, and write each to DIR", "DIR"},
      {"no-clobber", 'n', 0, G_OPTION_ARG_NONE, &options->no_clobber, "Never replace a file", NULL},
      {"quiet", 'q', 0, G_OPTION_ARG_NONE, &options->quiet, "Print errors only", NULL},
      {"version", 0, 0, G_OPTION_ARG_NONE, &options->version, "Print the version", NULL},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->files, NULL, NULL},
      {NULL, 0, 0, G_OPTION_ARG_NONE, NULL, NULL, NULL},
  };
  g_autoptr (GOptionContext) context = g_option_context_new (USAGE);
  g_autofree gchar *properties = settings_describe ();
  g_option_context_set_summary (context, SUMMARY);
  g_option_context_set_description (context, properties);
  g_option_context_add_main_entries (context, entries, NULL);
  return g_option_context_parse (context, &argc, &argv, error);
}

static gboolean
check_files (const Options *options, GError **error)
{
  guint count = options->files ? g_strv_length (options->files) : 0;
  if (!options->output_dir)
    return count == 2 ||
        FAIL (error, "expected an input and an output: pdenhance [OPTION...] IN OUT%s",
            count > 2 ? "; --output-dir takes many inputs" : "");
  if (count == 0 || *options->output_dir == '\0')
    return FAIL (error, "expected a folder and inputs: pdenhance --output-dir DIR IN...");
  if (g_strv_contains ((const gchar *const *) options->files, "-"))
    return FAIL (error, "standard input has no name to give its file in --output-dir");
  return count == 1 || !options->pitch || FAIL (error, "--pitch takes one input, not %u", count);
}

static gboolean
apply_settings (Settings *settings, const Texts *texts, GError **error)
{
  if (texts->method && !settings_set (settings, "method", texts->method, error))
    return FALSE;
  if (texts->min_gain_db && !settings_set (settings, "min-gain-db", texts->min_gain_db, error))
    return FALSE;
  for (gchar **assignment = texts->assignments; assignment && *assignment; assignment++) {
    g_auto (GStrv) parts = g_strsplit (*assignment, "=", 2);
    if (g_strv_length (parts) != 2)
      return FAIL (error, "--set takes NAME=VALUE, not \"%s\"", *assignment);
    if (!settings_set (settings, parts[0], parts[1], error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
parse_ordinal (const gchar *option, const gchar *text, gint *ordinal, GError **error)
{
  guint64 number = 0;
  if (text && !g_ascii_string_to_unsigned (text, 10, 1, G_MAXINT, &number, NULL))
    return FAIL (error, "%s must be a whole number from 1, not \"%s\"", option, text);
  *ordinal = (gint) number;
  return TRUE;
}

gboolean
options_parse (Options *options, int argc, char **argv, GError **error)
{
  g_auto (Texts) texts = {0};
  if (!read_arguments (options, &texts, argc, argv, error) ||
      (!options->version && !check_files (options, error)))
    return FALSE;
  settings_init (&options->settings, options->keep_format);
  if (!apply_settings (&options->settings, &texts, error) ||
      !parse_ordinal ("--channel", texts.channel, &options->channel, error) ||
      !parse_ordinal ("--track", texts.track, &options->track, error))
    return FALSE;
  if (options->pitch && !options->settings.post_messages)
    return FAIL (error, "--pitch needs post-messages=true");
  if (!options->encoding_name)
    return TRUE;
  options->encoding = encoding_for_name (options->encoding_name);
  return options->encoding ||
      FAIL (error, "--encoding must be " ENCODING_NAMES ", not \"%s\"", options->encoding_name);
}
