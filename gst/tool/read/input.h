/* The bytes of an input, by offset. A pipe's are kept until they are forgotten, so that one decoder
 * after another can try them. */
#ifndef TOOL_INPUT_H
#define TOOL_INPUT_H

#include <glib.h>

#define UNKNOWN_END G_MAXINT64

typedef struct
{
  const gchar *name; /* for messages */
  gchar *path;       /* "-" for standard input; NULL for a URI that is no file */
  gchar *uri;        /* NULL unless GStreamer can open the input for itself */
  gint64 size;       /* UNKNOWN_END for a pipe */
  int read_errno;
  gboolean abandoned; /* atomic: a wait for the pipe is to end */

  int fd;
  gint64 first_offset; /* a file: where the input starts in it. A pipe: that of `kept` */
  GByteArray *kept;
} Input;

/* The bytes of one stream, of which a file may have several in a row. */
typedef struct
{
  Input *input;
  gint64 start;
  gint64 end;
} Span;

/* `name` is a path, a URI or "-". A file wins over a URI of that name. */
gboolean input_is_uri (const gchar *name);
Input *input_open (const gchar *name, GError **error);
void input_free (Input *input);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Input, input_free)

gboolean input_is_pipe (const Input *input);

/* Gives fewer bytes only at the end, or on a failure that sets `read_errno`. */
gsize input_read (Input *input, gint64 offset, gpointer data, gsize size);

/* The number at `offset`, with zeros for any bytes past the end. */
guint32 input_le32 (Input *input, gint64 offset);
guint64 input_big_endian (Input *input, gint64 offset, gsize size);

/* Whether there is a byte at `offset`. */
gboolean input_reaches (Input *input, gint64 offset);

/* Whether the bytes at `offset` are those of `text`. */
gboolean input_has (Input *input, gint64 offset, const gchar *text);

void input_forget_before (Input *input, gint64 offset);

#endif
