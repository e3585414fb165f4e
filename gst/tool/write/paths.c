#include "paths.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum
{
  MOST_LINKS = 40,
};

static gchar *
resolve_folder (const gchar *path)
{
  g_autofree gchar *folder = g_path_get_dirname (path);
  g_autofree gchar *base = g_path_get_basename (path);
  g_autofree gchar *real_folder = realpath (folder, NULL);
  return g_build_filename (real_folder ? real_folder : folder, base, NULL);
}

static int
descriptor_at (const gchar *resolved)
{
  g_autofree gchar *folder = g_path_get_dirname (resolved);
  g_autofree gchar *base = g_path_get_basename (resolved);
  g_autofree gchar *in_proc = g_strdup_printf ("/proc/%d/fd", (int) getpid ());
  guint64 number;
  if ((g_str_equal (folder, in_proc) || g_str_equal (folder, "/dev/fd")) &&
      g_ascii_string_to_unsigned (base, 10, 0, G_MAXINT, &number, NULL))
    return (int) number;
  return -1;
}

gchar *
path_resolve (const gchar *path)
{
  gchar *resolved = resolve_folder (path);
  /* Past a descriptor's link, its position and its append mode would be lost. */
  for (int depth = 0; depth < MOST_LINKS && descriptor_at (resolved) < 0; depth++) {
    g_autofree gchar *link = g_file_read_link (resolved, NULL);
    if (!link)
      break;
    g_autofree gchar *from = g_path_get_dirname (resolved);
    g_autofree gchar *next = g_build_filename (g_path_is_absolute (link) ? "/" : from, link, NULL);
    g_free (resolved);
    resolved = resolve_folder (next);
  }
  return resolved;
}

int
path_descriptor (const gchar *path)
{
  if (g_str_equal (path, "-"))
    return STDOUT_FILENO;
  g_autofree gchar *resolved = path_resolve (path);
  return descriptor_at (resolved);
}

gboolean
path_is_stream (const gchar *path)
{
  struct stat status;
  return path_descriptor (path) >= 0 || (stat (path, &status) == 0 && !S_ISREG (status.st_mode));
}

static gboolean
look_up (const gchar *path, int fd, struct stat *status)
{
  return (g_str_equal (path, "-") ? fstat (fd, status) : stat (path, status)) == 0;
}

gboolean
path_collides (const gchar *path, const gchar *other, int other_fd)
{
  struct stat first;
  struct stat second;
  if (look_up (path, STDOUT_FILENO, &first) && look_up (other, other_fd, &second)) {
    /* A terminal, a socket or /dev/null may well be both ends. */
    gboolean shareable = S_ISCHR (first.st_mode) || S_ISSOCK (first.st_mode);
    return first.st_dev == second.st_dev && first.st_ino == second.st_ino && !shareable;
  }
  g_autofree gchar *first_path = path_resolve (path);
  g_autofree gchar *second_path = path_resolve (other);
  return g_str_equal (first_path, second_path);
}
