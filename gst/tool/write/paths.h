/* What the name of an output leads to. */
#ifndef TOOL_PATHS_H
#define TOOL_PATHS_H

#include <glib.h>

/* The file that `path` leads to, which need not exist. */
gchar *path_resolve (const gchar *path);

/* The descriptor that `path` names, as "-" and /dev/stdout do; or -1. */
int path_descriptor (const gchar *path);

/* Whether `path` is a descriptor, a pipe or a device. */
gboolean path_is_stream (const gchar *path);

/* Whether writing to `path` would hit `other`, for which "-" means `other_fd`. */
gboolean path_collides (const gchar *path, const gchar *other, int other_fd);

#endif
