/* Makes the pdenhance element from the tool's own plugin, and sets its properties from text. */
#ifndef TOOL_ELEMENT_H
#define TOOL_ELEMENT_H

#include <gst/gst.h>

/* Returns a full reference. `program` is argv[0]. */
GstElement *element_new (const gchar *program, GError **error);

gboolean element_set (GstElement *element, const gchar *name, const gchar *text, GError **error);

/* A list of names and ranges, for --help. */
gchar *element_describe_properties (GstElement *element);

#endif
