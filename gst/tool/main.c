/* pdenhance IN OUT: the command line, its checks, and the summary. */
#include "console.h"
#include "element.h"
#include "errors.h"
#include "formats.h"
#include "job.h"

#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum
{
  EXIT_USAGE = 2,
};

typedef struct
{
  gchar *method;
  gchar *min_gain_db;
  gchar **assignments;
  gchar *pitch;
  gboolean quiet;
  gboolean version;
  gchar **files;
} Options;

static void
options_clear (Options *options)
{
  g_free (options->method);
  g_free (options->min_gain_db);
  g_strfreev (options->assignments);
  g_free (options->pitch);
  g_strfreev (options->files);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)

static gboolean
parse_options (Options *options, GstElement *enhancer, int argc, char **argv, GError **error)
{
  const GOptionEntry entries[] = {
      {"method", 'm', 0, G_OPTION_ARG_STRING, &options->method,
          "classic (the default), neural or voiced-only", "NAME"},
      {"min-gain-db", 'g', 0, G_OPTION_ARG_STRING, &options->min_gain_db,
          "Strength, from -60 (the most) to 0", "DB"},
      {"set", 's', 0, G_OPTION_ARG_STRING_ARRAY, &options->assignments,
          "Set a property of the element; may be repeated", "NAME=VALUE"},
      {"pitch", 'p', 0, G_OPTION_ARG_FILENAME, &options->pitch, "Write the pitch track",
          "FILE.csv"},
      {"quiet", 'q', 0, G_OPTION_ARG_NONE, &options->quiet, "Print errors only", NULL},
      {"version", 0, 0, G_OPTION_ARG_NONE, &options->version, "Print the version", NULL},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->files, NULL, "IN OUT"},
      {NULL, 0, 0, G_OPTION_ARG_NONE, NULL, NULL, NULL},
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autofree gchar *properties = element_describe_properties (enhancer);
  g_option_context_set_summary (context,
      "Removes noise from speech. IN is any file or URI that GStreamer decodes.\n"
      "OUT is 8 kHz mono: .wav, .flac, .opus, .ogg or .mp3.\n"
      "\"-\" is standard input, or WAV on standard output.");
  g_option_context_set_description (context, properties);
  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, error))
    return FALSE;
  if (!options->version && (!options->files || g_strv_length (options->files) != 2))
    return FAIL (error, "expected an input and an output: pdenhance [OPTION...] IN OUT");
  return TRUE;
}

static gboolean
apply_options (const Options *options, GstElement *enhancer, GError **error)
{
  if (options->method && !element_set (enhancer, "method", options->method, error))
    return FALSE;
  if (options->min_gain_db && !element_set (enhancer, "min-gain-db", options->min_gain_db, error))
    return FALSE;
  for (gchar **assignment = options->assignments; assignment && *assignment; assignment++) {
    g_auto (GStrv) parts = g_strsplit (*assignment, "=", 2);
    if (g_strv_length (parts) != 2)
      return FAIL (error, "--set takes NAME=VALUE, not \"%s\"", *assignment);
    if (!element_set (enhancer, parts[0], parts[1], error))
      return FALSE;
  }
  gboolean posts;
  g_object_get (enhancer, "post-messages", &posts, NULL);
  return posts || !options->pitch || FAIL (error, "--pitch needs post-messages=true");
}

/* Gives the input as a URI, and as a path if it has one. A file wins over a URI of that name. */
static gboolean
locate_input (const gchar *input, gchar **uri, gchar **path, GError **error)
{
  if (g_str_equal (input, "-")) {
    *uri = g_strdup ("fd://0");
    *path = g_strdup (input);
    return TRUE;
  }
  gboolean is_uri = gst_uri_is_valid (input) && strstr (input, ":/") != NULL &&
      !g_file_test (input, G_FILE_TEST_EXISTS);
  if (is_uri && !gst_uri_has_protocol (input, "file")) {
    *uri = g_strdup (input);
    return TRUE;
  }
  *path = is_uri ? g_filename_from_uri (input, NULL, error) : g_strdup (input);
  if (!*path)
    return FALSE;

  struct stat status;
  if (stat (*path, &status) != 0 || access (*path, R_OK) != 0)
    return FAIL (error, "cannot read %s: %s", input, g_strerror (errno));
  if (S_ISDIR (status.st_mode))
    return FAIL (error, "cannot read %s: %s", input, g_strerror (EISDIR));
  if (S_ISREG (status.st_mode) && status.st_size == 0)
    return FAIL (error, "%s is empty", input);
  /* Not gst_filename_to_uri(), which drops "link/.." without following the link. */
  g_autofree gchar *here = g_get_current_dir ();
  g_autofree gchar *absolute =
      g_build_filename (g_path_is_absolute (*path) ? "/" : here, *path, NULL);
  *uri = g_filename_to_uri (absolute, NULL, error);
  return *uri != NULL;
}

static gboolean
check_distinct (const gchar *input, const gchar *output, const gchar *pitch, GError **error)
{
  if (input && output_collides (output, input, STDIN_FILENO))
    return FAIL (error, "the input and the output are the same file: %s", output);
  if (input && pitch && output_collides (pitch, input, STDIN_FILENO))
    return FAIL (error, "the input and the pitch track are the same file: %s", pitch);
  if (pitch && (g_str_equal (pitch, output) || output_collides (pitch, output, STDOUT_FILENO)))
    return FAIL (error, "the output and the pitch track are the same file: %s", pitch);
  return TRUE;
}

static void
summarise (const Output *output, const PitchLog *log, gdouble seconds)
{
  g_autoptr (GString) found = g_string_new (NULL);
  if (log->frames > 0)
    g_string_append_printf (
        found, ", %.0f %% voiced", 100.0 * (gdouble) log->voiced_frames / (gdouble) log->frames);
  if (log->voiced_frames > 0)
    g_string_append_printf (found, ", median pitch %u Hz", pitch_log_median_f0 (log));
  console_say ("wrote %s: %.1f s%s", output->name, seconds, found->str);
}

static gboolean
enhance (const Options *options, GstElement *enhancer, GError **error)
{
  const gchar *input = options->files[0];
  const gchar *output_name = options->files[1];
  g_autofree gchar *uri = NULL;
  g_autofree gchar *path = NULL;
  if (!locate_input (input, &uri, &path, error) ||
      !check_distinct (path, output_name, options->pitch, error))
    return FALSE;
  g_autoptr (GstElement) encoder = format_make_encoder (output_name, error);
  if (!encoder)
    return FALSE;
  gst_object_ref_sink (encoder);

  g_autoptr (Output) output = output_open (output_name, error);
  if (!output)
    return FALSE;
  g_autoptr (Output) csv = options->pitch ? output_open (options->pitch, error) : NULL;
  PitchLog log = {0};
  if (*error || !pitch_log_open (&log, csv, error))
    return FALSE;

  const Job job = {
      .input_name = g_str_equal (input, "-") ? "standard input" : input,
      .input_uri = uri,
      .enhancer = enhancer,
      .encoder = encoder,
      .output = output,
      .pitch_log = &log,
      .quiet = options->quiet,
  };
  gdouble seconds = 0;
  gboolean ran = job_run (&job, &seconds, error);
  if (!pitch_log_close (&log, ran ? error : NULL) || !ran)
    return FALSE;
  /* Neither file replaces an old one until both are safely written. */
  if (!output_finish (output, error) || (csv && !output_finish (csv, error)))
    return FALSE;
  if (!output_commit (output, error) || (csv && !output_commit (csv, error)))
    return FALSE;
  if (!options->quiet)
    summarise (output, &log, seconds);
  return TRUE;
}

static int
run (int argc, char **argv, GError **error)
{
  if (!gst_init_check (NULL, NULL, error))
    return EXIT_FAILURE;
  g_autoptr (GstElement) enhancer = element_new (argv[0], error);
  if (!enhancer)
    return EXIT_FAILURE;
  g_auto (Options) options = {0};
  if (!parse_options (&options, enhancer, argc, argv, error) ||
      !apply_options (&options, enhancer, error))
    return EXIT_USAGE;
  if (options.version) {
    g_print ("pdenhance %s\n", PDE_VERSION);
    return EXIT_SUCCESS;
  }
  return enhance (&options, enhancer, error) ? EXIT_SUCCESS : EXIT_FAILURE;
}

int
main (int argc, char **argv)
{
  setlocale (LC_ALL, "");
  g_set_prgname ("pdenhance");
  console_hide_warnings ();
  output_handle_signals ();
  g_autoptr (GError) error = NULL;
  int status = run (argc, argv, &error);
  if (error)
    console_say ("%s", error->message);
  return status;
}
