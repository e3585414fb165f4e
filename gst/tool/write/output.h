/* Output files that appear whole or not at all.
 *
 * The data goes to a temporary file beside the target, which is renamed on success and removed on
 * failure or on a signal. Descriptors, pipes and devices are written directly. */
#ifndef TOOL_OUTPUT_H
#define TOOL_OUTPUT_H

#include <glib.h>

typedef struct
{
  const gchar *name; /* for messages */
  gboolean can_seek;
  gint64 position; /* of the next write, from the first byte written; may be set */
  gint64 size;

  gchar *target; /* with links resolved; NULL if written directly */
  gchar *temporary;
  gboolean may_replace;
  int fd;
  gint64 origin; /* of the first byte in the file */
  int write_errno;
} Output;

/* `name` is a path, or "-". */
Output *output_open (const gchar *name, gboolean may_replace, GError **error);

/* Encoders end by going back to correct their header. Where that cannot be done, the correction is
 * dropped. A failure shows in output_check(). */
void output_write (Output *output, gconstpointer data, gsize size);
gboolean output_check (const Output *output, GError **error);

/* Waits until the data is on the disk, which is when some file systems report being full. */
gboolean output_finish (Output *output, GError **error);

/* Puts a finished output in its place. */
gboolean output_commit (Output *output, GError **error);

/* Removes whatever was not committed. */
void output_free (Output *output);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Output, output_free)

#endif
