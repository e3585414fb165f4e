#include "output.h"

#include "errors.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum
{
  MOST_LINKS = 40,
};

static const gchar *volatile unfinished[2];

static void
on_fatal_signal (int number)
{
  for (gsize i = 0; i < G_N_ELEMENTS (unfinished); i++)
    if (unfinished[i])
      unlink (unfinished[i]);
  signal (number, SIG_DFL);
  raise (number);
}

void
output_handle_signals (void)
{
  static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
  for (gsize i = 0; i < G_N_ELEMENTS (fatal); i++)
    if (signal (fatal[i], on_fatal_signal) == SIG_IGN && fatal[i] == SIGHUP)
      signal (SIGHUP, SIG_IGN); /* as nohup asked */
  /* These then show as failed writes, with a message. */
  signal (SIGPIPE, SIG_IGN);
  signal (SIGXFSZ, SIG_IGN);
}

static void
replace_unfinished (const gchar *from, const gchar *to)
{
  unfinished[unfinished[0] == from ? 0 : 1] = to;
}

/* The file that `path` leads to, which need not exist. */
static gchar *
resolve (const gchar *path)
{
  g_autofree gchar *followed = g_strdup (path);
  for (int depth = 0; depth < MOST_LINKS; depth++) {
    g_autofree gchar *link = g_file_read_link (followed, NULL);
    if (!link)
      break;
    g_autofree gchar *from = g_path_get_dirname (followed);
    g_free (followed);
    followed = g_path_is_absolute (link) ? g_strdup (link) : g_build_filename (from, link, NULL);
  }
  g_autofree gchar *folder = g_path_get_dirname (followed);
  g_autofree gchar *base = g_path_get_basename (followed);
  g_autofree gchar *real_folder = realpath (folder, NULL);
  return g_build_filename (real_folder ? real_folder : folder, base, NULL);
}

static gboolean
look_up (const gchar *path, int fd, struct stat *status)
{
  return (g_str_equal (path, "-") ? fstat (fd, status) : stat (path, status)) == 0;
}

gboolean
output_is_stream (const gchar *path)
{
  struct stat status;
  return g_str_equal (path, "-") || (stat (path, &status) == 0 && !S_ISREG (status.st_mode));
}

gboolean
output_collides (const gchar *path, const gchar *other, int other_fd)
{
  struct stat first;
  struct stat second;
  if (look_up (path, STDOUT_FILENO, &first) && look_up (other, other_fd, &second)) {
    /* A terminal, a socket or /dev/null may well be both ends. */
    gboolean shareable = S_ISCHR (first.st_mode) || S_ISSOCK (first.st_mode);
    return first.st_dev == second.st_dev && first.st_ino == second.st_ino && !shareable;
  }
  g_autofree gchar *first_path = resolve (path);
  g_autofree gchar *second_path = resolve (other);
  return g_str_equal (first_path, second_path);
}

static gboolean
fail_to_write (const Output *output, GError **error)
{
  return FAIL (error, "cannot write %s: %s", output->name, g_strerror (errno));
}

static int
open_temporary (Output *output)
{
  output->target = resolve (output->name);
  struct stat old;
  gboolean exists = stat (output->target, &old) == 0;
  if (exists ? access (output->target, W_OK) != 0 : errno != ENOENT)
    return -1;

  g_autofree gchar *folder = g_path_get_dirname (output->target);
  output->temporary = g_build_filename (folder, ".pdenhance-XXXXXX", NULL);
  replace_unfinished (NULL, output->temporary);
  int fd = g_mkstemp_full (output->temporary, O_WRONLY | O_CLOEXEC, exists ? 0600 : 0666);
  if (fd >= 0 && exists) {
    /* Only root may keep another's ownership, and not every file system has modes. */
    if (fchown (fd, old.st_uid, old.st_gid) != 0)
      g_debug ("%s changes owner", output->name);
    fchmod (fd, old.st_mode & 0777);
  }
  return fd;
}

Output *
output_open (const gchar *name, GError **error)
{
  Output *output = g_new0 (Output, 1);
  output->name = name;
  if (g_str_equal (name, "-")) {
    output->name = "standard output";
    output->fd = dup (STDOUT_FILENO);
  } else if (output_is_stream (name)) {
    output->fd = open (name, O_WRONLY | O_CLOEXEC);
  } else {
    output->fd = open_temporary (output);
  }
  if (output->fd < 0) {
    fail_to_write (output, error);
    g_clear_pointer (&output, output_free);
  }
  return output;
}

gboolean
output_can_rewind (const Output *output)
{
  struct stat status;
  return fstat (output->fd, &status) == 0 && S_ISREG (status.st_mode) &&
      lseek (output->fd, 0, SEEK_CUR) == 0 && !(fcntl (output->fd, F_GETFL) & O_APPEND);
}

gboolean
output_finish (Output *output, GError **error)
{
  return !output->temporary || fsync (output->fd) == 0 || fail_to_write (output, error);
}

gboolean
output_commit (Output *output, GError **error)
{
  if (!output->temporary)
    return TRUE;
  if (rename (output->temporary, output->target) != 0)
    return fail_to_write (output, error);
  replace_unfinished (output->temporary, NULL);
  g_clear_pointer (&output->temporary, g_free);
  return TRUE;
}

void
output_free (Output *output)
{
  if (output->fd >= 0)
    close (output->fd);
  if (output->temporary) {
    unlink (output->temporary);
    replace_unfinished (output->temporary, NULL);
  }
  g_free (output->temporary);
  g_free (output->target);
  g_free (output);
}
