/* pdenhance IN OUT: starts up, runs one job or a batch, and gives the exit status. */
#include "batch.h"
#include "console.h"
#include "job.h"
#include "signals.h"

#include <gst/pbutils/pbutils.h>
#include <locale.h>
#include <stdlib.h>

enum
{
  EXIT_USAGE = 2,
};

static void
on_progress (Job *job G_GNUC_UNUSED, gdouble seconds, gdouble share)
{
  if (console_wants_progress ())
    console_show_progress (share, "%.0f s of audio", seconds);
}

static gboolean
enhance (const Options *options, GError **error)
{
  if (!settings_check (&options->settings, error))
    return FALSE;
  if (options->output_dir)
    return batch_run (options, error);
  Job job = {options, options->files[0], options->files[1], on_progress};
  return job_run (&job, error);
}

static int
run (int argc, char **argv, GError **error)
{
  if (!gst_init_check (NULL, NULL, error))
    return EXIT_FAILURE;
  gst_pb_utils_init ();
  g_auto (Options) options = {0};
  if (!options_parse (&options, argc, argv, error))
    return EXIT_USAGE;
  if (options.version) {
    g_print ("pdenhance %s\n", pde_version ());
    return EXIT_SUCCESS;
  }
  console_set_quiet (options.quiet);
  return enhance (&options, error) ? EXIT_SUCCESS : EXIT_FAILURE;
}

int
main (int argc, char **argv)
{
  setlocale (LC_ALL, "");
  g_set_prgname ("pdenhance");
  console_init ();
  signals_init ();
  g_autoptr (GError) error = NULL;
  int status = run (argc, argv, &error);
  if (error)
    console_error ("%s", error->message);
  return status;
}
