/* Feeds GStreamer the bytes that it cannot or should not open for itself, such as a pipe's, or a
 * part of a file. */
#ifndef TOOL_FEEDER_H
#define TOOL_FEEDER_H

#include "input.h"

#include <gst/gst.h>

typedef struct
{
  Span span;
  gboolean may_seek;
  gint64 position; /* from the span's start */
} Feeder;

/* Sets the URI of `uridecodebin`, which `feeder` has to outlive. */
void feeder_connect (Feeder *feeder, GstElement *uridecodebin);

#endif
