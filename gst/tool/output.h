/* Output files that appear whole or not at all.
 *
 * The data goes to a temporary file beside the target, which is renamed on success and removed on
 * failure or on a signal. Standard output, pipes and devices are written directly. */
#ifndef TOOL_OUTPUT_H
#define TOOL_OUTPUT_H

#include <glib.h>

typedef struct
{
  const gchar *name; /* for messages */
  gchar *target;     /* with links resolved; NULL if written directly */
  gchar *temporary;
  int fd;
} Output;

/* Makes the signals that end the program remove the temporary files first. */
void output_handle_signals (void);

/* `name` is a path, or "-". At most two outputs are open at once. */
Output *output_open (const gchar *name, GError **error);

/* Before anything is written: whether seeking to 0 will lead back to the first byte. */
gboolean output_can_rewind (const Output *output);

/* Waits until the data is on the disk, which is when some file systems report being full. */
gboolean output_finish (Output *output, GError **error);

/* Puts a finished output in its place. */
gboolean output_commit (Output *output, GError **error);

/* Removes whatever was not committed. */
void output_free (Output *output);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Output, output_free)

/* Whether `path` is "-", a pipe or a device. */
gboolean output_is_stream (const gchar *path);

/* Whether writing to the output `path` would hit `other`, for which "-" means `other_fd`. */
gboolean output_collides (const gchar *path, const gchar *other, int other_fd);

#endif
