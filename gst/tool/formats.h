/* The output formats, by file extension. */
#ifndef TOOL_FORMATS_H
#define TOOL_FORMATS_H

#include <gst/gst.h>

/* Returns a floating bin that takes raw audio and encodes it as `path` asks. */
GstElement *format_make_encoder (const gchar *path, GError **error);

#endif
