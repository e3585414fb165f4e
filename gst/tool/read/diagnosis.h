/* Puts GStreamer's messages about a failure into words that a user can act on. */
#ifndef TOOL_DIAGNOSIS_H
#define TOOL_DIAGNOSIS_H

#include <gst/gst.h>

/* For a message about a missing plugin: what it is, and where to get it. NULL for any other
 * message, and if the plugin would bring no audio. */
gchar *diagnose_missing_plugin (GstMessage *message);

/* For an error message. NULL if it only says that nothing in the input could be decoded. */
gchar *diagnose_error (GstMessage *message);

/* NULL unless a demuxer has given up before its first track. decodebin drops the error of one that
 * fails as it is being plugged in, and would wait for ever. Check the bus afterwards. */
gchar *diagnose_dead_end (GstBin *pipeline);

#endif
