#include "batch.h"

#include "console.h"
#include "errors.h"
#include "formats.h"
#include "job.h"
#include "read/input.h"
#include "write/paths.h"

#include <errno.h>
#include <string.h>

/* Progress counts in whole steps, so that threads can add to it. */
#define STEPS_PER_FILE 1000

typedef struct
{
  guint count;
  /* Atomic. */
  gint steps;
  gint finished;
  gint failed;
} Tally;

typedef struct
{
  Job job;
  gchar *output;
  Tally *tally;
  gint steps;
} Task;

static void
task_clear (gpointer task)
{
  g_free (((Task *) task)->output);
}

static gchar *
base_name (const gchar *input)
{
  g_autoptr (GstUri) uri = input_is_uri (input) ? gst_uri_from_string (input) : NULL;
  g_autofree gchar *path = uri ? gst_uri_get_path (uri) : g_strdup (input);
  return g_path_get_basename (path ? path : input);
}

static gchar *
output_for (const Options *options, const gchar *input)
{
  g_autofree gchar *name = base_name (input);
  const Format *format = format_for_name (name);
  if (format && (!options->encoding || format_has_encoding (format, options->encoding)))
    return g_build_filename (options->output_dir, name, NULL);
  gchar *dot = strrchr (name, '.');
  if (dot && dot != name)
    *dot = '\0';
  g_autofree gchar *as_wav = g_strconcat (name, ".wav", NULL);
  return g_build_filename (options->output_dir, as_wav, NULL);
}

/* No job may write the file that another writes or reads. */
static gboolean
check_names (const GArray *tasks, GError **error)
{
  g_autoptr (GHashTable) writers = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < tasks->len; i++) {
    Job *job = &g_array_index (tasks, Task, i).job;
    g_autofree gchar *target = path_resolve (job->output);
    const Job *other = g_hash_table_lookup (writers, target);
    if (other)
      return FAIL (
          error, "%s and %s would both be written to %s", other->input, job->input, job->output);
    g_hash_table_insert (writers, g_steal_pointer (&target), job);
  }
  for (guint i = 0; i < tasks->len; i++) {
    const Job *job = &g_array_index (tasks, Task, i).job;
    g_autofree gchar *source = path_resolve (job->input);
    const Job *other = g_hash_table_lookup (writers, source);
    if (other && other != job)
      return FAIL (error, "the output of %s would replace the input %s", other->input, job->input);
  }
  return TRUE;
}

static void
on_progress (Job *job, gdouble seconds G_GNUC_UNUSED, gdouble share)
{
  Task *task = (Task *) job;
  Tally *tally = task->tally;
  gint steps = MAX ((gint) (share * STEPS_PER_FILE), task->steps);
  g_atomic_int_add (&tally->steps, steps - task->steps);
  task->steps = steps;
  if (console_wants_progress ())
    console_show_progress (
        (gdouble) g_atomic_int_get (&tally->steps) / STEPS_PER_FILE / tally->count,
        "%d of %u files", g_atomic_int_get (&tally->finished), tally->count);
}

static void
run_task (gpointer data, gpointer user_data G_GNUC_UNUSED)
{
  Task *task = data;
  g_autoptr (GError) error = NULL;
  if (!job_run (&task->job, &error)) {
    console_error ("%s", error->message);
    g_atomic_int_inc (&task->tally->failed);
  }
  g_atomic_int_inc (&task->tally->finished);
  on_progress (&task->job, 0, 1);
}

gboolean
batch_run (const Options *options, GError **error)
{
  Tally tally = {.count = g_strv_length (options->files)};
  g_autoptr (GArray) tasks = g_array_new (FALSE, FALSE, sizeof (Task));
  g_array_set_clear_func (tasks, task_clear);
  for (gchar **input = options->files; *input; input++) {
    gchar *output = output_for (options, *input);
    Task task = {.job = {options, *input, output, on_progress}, .output = output, .tally = &tally};
    g_array_append_val (tasks, task);
  }
  if (!check_names (tasks, error))
    return FALSE;
  if (g_mkdir_with_parents (options->output_dir, 0777) != 0)
    return FAIL (error, "cannot make the folder %s: %s", options->output_dir, g_strerror (errno));

  GThreadPool *pool =
      g_thread_pool_new (run_task, NULL, (gint) g_get_num_processors (), FALSE, NULL);
  for (guint i = 0; i < tasks->len; i++)
    g_thread_pool_push (pool, &g_array_index (tasks, Task, i), NULL);
  g_thread_pool_free (pool, FALSE, TRUE);

  g_autofree gchar *count = g_strdup_printf ("wrote %u of %u files to %s",
      tally.count - (guint) tally.failed, tally.count, options->output_dir);
  if (tally.failed > 0)
    return FAIL (error, "%s; %d failed", count, tally.failed);
  console_say ("%s", count);
  return TRUE;
}
