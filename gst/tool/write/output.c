#include "output.h"

#include "errors.h"
#include "paths.h"
#include "signals.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static gboolean
fail_to_write (const Output *output, int reason, GError **error)
{
  if (reason == EEXIST && !output->may_replace)
    return FAIL (error, "%s exists, and --no-clobber keeps it", output->name);
  return FAIL (error, "cannot write %s: %s", output->name, g_strerror (reason));
}

static void
copy_ownership (int fd, const struct stat *old)
{
  mode_t mode = old->st_mode & 0777;
  /* Only root may give a file away, but any member of a group may give it that group. Failing
   * both, our own group gets no more than it had as one of the others. */
  if (fchown (fd, old->st_uid, old->st_gid) != 0 && fchown (fd, (uid_t) -1, old->st_gid) != 0)
    mode = (mode & ~(mode_t) S_IRWXG) | (mode & S_IRWXO) << 3;
  fchmod (fd, mode); /* not every file system has modes */
}

static int
open_temporary (Output *output)
{
  output->target = path_resolve (output->name);
  struct stat old;
  gboolean exists = stat (output->target, &old) == 0;
  if (exists && !output->may_replace) {
    errno = EEXIST;
    return -1;
  }
  if (exists ? access (output->target, W_OK) != 0 : errno != ENOENT)
    return -1;

  g_autofree gchar *folder = g_path_get_dirname (output->target);
  output->temporary = g_build_filename (folder, ".pdenhance-XXXXXX", NULL);
  int fd = signals_make_temporary (output->temporary, exists ? 0600 : 0666);
  if (fd >= 0 && exists)
    copy_ownership (fd, &old);
  return fd;
}

static int
share_descriptor (int fd)
{
  /* One that closes on exec was not inherited: it is a file that this program opened. */
  if (fcntl (fd, F_GETFD) != 0) {
    errno = EBADF;
    return -1;
  }
  return fcntl (fd, F_DUPFD_CLOEXEC, 0);
}

Output *
output_open (const gchar *name, gboolean may_replace, GError **error)
{
  Output *output = g_new (Output, 1);
  *output = (Output){
      .name = g_str_equal (name, "-") ? "standard output" : name, .may_replace = may_replace};
  int inherited = path_descriptor (name);
  if (inherited >= 0)
    output->fd = share_descriptor (inherited);
  else if (path_is_stream (name))
    output->fd = open (name, O_WRONLY | O_CLOEXEC | O_NOCTTY);
  else
    output->fd = open_temporary (output);

  struct stat status;
  if (output->fd < 0 || fstat (output->fd, &status) != 0) {
    fail_to_write (output, errno, error);
    output_free (output);
    return NULL;
  }
  output->can_seek = S_ISREG (status.st_mode) && !(fcntl (output->fd, F_GETFL) & O_APPEND);
  output->origin = output->can_seek ? lseek (output->fd, 0, SEEK_CUR) : 0;
  return output;
}

void
output_write (Output *output, gconstpointer data, gsize size)
{
  gint64 at = output->position;
  gboolean appends = at == output->size;
  output->position += (gint64) size;
  output->size = MAX (output->size, output->position);
  if (!appends && !output->can_seek)
    return;
  /* Corrections leave the descriptor at the end, where the shell's next command expects it. */
  for (gsize done = 0; done < size && !output->write_errno;) {
    const guint8 *rest = (const guint8 *) data + done;
    gssize count = appends
        ? write (output->fd, rest, size - done)
        : pwrite (output->fd, rest, size - done, output->origin + at + (gint64) done);
    if (count >= 0)
      done += (gsize) count;
    else if (errno == EAGAIN)
      poll (&(struct pollfd){.fd = output->fd, .events = POLLOUT}, 1, -1);
    else if (errno != EINTR)
      output->write_errno = errno;
  }
  if (!appends && output->position == output->size)
    lseek (output->fd, output->origin + output->size, SEEK_SET);
}

gboolean
output_check (const Output *output, GError **error)
{
  return !output->write_errno || fail_to_write (output, output->write_errno, error);
}

gboolean
output_finish (Output *output, GError **error)
{
  if (output->temporary && !output->write_errno && fsync (output->fd) != 0)
    output->write_errno = errno;
  return output_check (output, error);
}

gboolean
output_commit (Output *output, GError **error)
{
  if (!output->temporary)
    return TRUE;
  /* A link never replaces a file that has appeared meanwhile, but not every file system has them.
   */
  if (!output->may_replace && link (output->temporary, output->target) == 0)
    return TRUE;
  if (!output->may_replace && errno == EEXIST)
    return fail_to_write (output, errno, error);
  if (rename (output->temporary, output->target) != 0)
    return fail_to_write (output, errno, error);
  signals_release (output->temporary);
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
    signals_release (output->temporary);
  }
  g_free (output->temporary);
  g_free (output->target);
  g_free (output);
}
