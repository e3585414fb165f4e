#include "input.h"

#include "errors.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/gst.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum
{
  PIPE_BYTES = 16384,
  POLL_MS = 100,
};

gboolean
input_is_uri (const gchar *name)
{
  return gst_uri_is_valid (name) && strstr (name, ":/") && !g_file_test (name, G_FILE_TEST_EXISTS);
}

/* Not gst_filename_to_uri(), which drops "link/.." without following the link. */
static gchar *
path_to_uri (const gchar *path)
{
  g_autofree gchar *here = g_get_current_dir ();
  g_autofree gchar *absolute =
      g_build_filename (g_path_is_absolute (path) ? "/" : here, path, NULL);
  return g_filename_to_uri (absolute, NULL, NULL);
}

static gboolean
open_path (Input *input, GError **error)
{
  gboolean is_stdin = g_str_equal (input->path, "-");
  input->fd = is_stdin ? fcntl (STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                       : open (input->path, O_RDONLY | O_CLOEXEC);
  struct stat status;
  if (input->fd < 0 || fstat (input->fd, &status) != 0)
    return FAIL (error, "cannot read %s: %s", input->name, g_strerror (errno));
  if (S_ISDIR (status.st_mode))
    return FAIL (error, "cannot read %s: %s", input->name, g_strerror (EISDIR));
  if (!S_ISREG (status.st_mode)) {
    input->kept = g_byte_array_sized_new (PIPE_BYTES);
    return TRUE;
  }
  input->first_offset = lseek (input->fd, 0, SEEK_CUR);
  input->size = status.st_size - input->first_offset;
  input->uri = is_stdin ? NULL : path_to_uri (input->path);
  return input->size > 0 || FAIL (error, "%s is empty", input->name);
}

Input *
input_open (const gchar *name, GError **error)
{
  Input *input = g_new (Input, 1);
  *input = (Input){
      .name = g_str_equal (name, "-") ? "standard input" : name, .size = UNKNOWN_END, .fd = -1};
  gboolean is_uri = input_is_uri (name);
  if (is_uri && !gst_uri_has_protocol (name, "file")) {
    input->uri = g_strdup (name);
    return input;
  }
  input->path = is_uri ? g_filename_from_uri (name, NULL, error) : g_strdup (name);
  if (!input->path || !open_path (input, error))
    g_clear_pointer (&input, input_free);
  return input;
}

void
input_free (Input *input)
{
  if (input->fd >= 0)
    close (input->fd);
  g_clear_pointer (&input->kept, g_byte_array_unref);
  g_free (input->path);
  g_free (input->uri);
  g_free (input);
}

gboolean
input_is_pipe (const Input *input)
{
  return input->kept != NULL;
}

/* Appends what the pipe has next. FALSE once it has no more. */
static gboolean
fetch (Input *input)
{
  guint8 data[PIPE_BYTES];
  while (!g_atomic_int_get (&input->abandoned)) {
    if (poll (&(struct pollfd){.fd = input->fd, .events = POLLIN}, 1, POLL_MS) == 0)
      continue;
    gssize count = read (input->fd, data, sizeof data);
    if (count < 0 && (errno == EINTR || errno == EAGAIN))
      continue;
    if (count < 0)
      input->read_errno = errno;
    else
      g_byte_array_append (input->kept, data, (guint) count);
    return count > 0;
  }
  return FALSE;
}

static gsize
read_pipe (Input *input, gint64 offset, gpointer data, gsize size)
{
  if (offset < input->first_offset)
    return 0;
  gsize start = (gsize) (offset - input->first_offset);
  while (input->kept->len < start + size)
    if (!fetch (input))
      break;
  if (input->kept->len <= start)
    return 0;
  size = MIN (size, input->kept->len - start);
  memcpy (data, input->kept->data + start, size);
  return size;
}

gsize
input_read (Input *input, gint64 offset, gpointer data, gsize size)
{
  if (offset < 0)
    return 0;
  if (input_is_pipe (input))
    return read_pipe (input, offset, data, size);
  gsize done = 0;
  while (done < size && offset < input->size) {
    gssize count = pread (input->fd, (guint8 *) data + done, size - done,
        input->first_offset + offset + (gint64) done);
    if (count < 0)
      input->read_errno = errno;
    if (count <= 0)
      break;
    done += (gsize) count;
  }
  return done;
}

guint32
input_le32 (Input *input, gint64 offset)
{
  guint32 number = 0;
  input_read (input, offset, &number, sizeof number);
  return GUINT32_FROM_LE (number);
}

guint64
input_big_endian (Input *input, gint64 offset, gsize size)
{
  guint64 number = 0;
  input_read (input, offset, (guint8 *) &number + sizeof number - size, size);
  return GUINT64_FROM_BE (number);
}

gboolean
input_reaches (Input *input, gint64 offset)
{
  guint8 byte;
  return input_read (input, offset, &byte, 1) == 1;
}

gboolean
input_has (Input *input, gint64 offset, const gchar *text)
{
  gchar found[16];
  gsize size = MIN (strlen (text), sizeof found);
  return input_read (input, offset, found, size) == size && memcmp (found, text, size) == 0;
}

void
input_forget_before (Input *input, gint64 offset)
{
  if (!input_is_pipe (input) || offset < input->first_offset + PIPE_BYTES)
    return;
  guint count = (guint) MIN (offset - input->first_offset, (gint64) input->kept->len);
  g_byte_array_remove_range (input->kept, 0, count);
  input->first_offset += count;
}
