#include "feeder.h"

#include "bounds.h"

#include <gst/app/gstappsrc.h>

#define STREAM_BYTES 4096

static void
on_need_data (GstAppSrc *source, guint wanted, gpointer user_data)
{
  Feeder *feeder = user_data;
  Input *input = feeder->span.input;
  gint64 offset = feeder->span.start + feeder->position;
  gint64 size = CLAMP (feeder->span.end - offset, 0, feeder->may_seek ? wanted : STREAM_BYTES);
  g_autofree gpointer data = g_malloc ((gsize) size);
  gsize count = input_read (input, offset, data, (gsize) size);
  if (count == 0) {
    gst_app_src_end_of_stream (source);
    return;
  }
  GstBuffer *buffer = gst_buffer_new_wrapped (g_steal_pointer (&data), count);
  GST_BUFFER_OFFSET (buffer) = (guint64) feeder->position;
  feeder->position += (gint64) count;
  input_forget_before (input, offset);
  gst_app_src_push_buffer (source, buffer);
}

static gboolean
on_seek (GstAppSrc *source G_GNUC_UNUSED, guint64 offset, gpointer user_data)
{
  ((Feeder *) user_data)->position = (gint64) offset;
  return TRUE;
}

static void
on_source_setup (GstElement *bin G_GNUC_UNUSED, GstAppSrc *source, gpointer user_data)
{
  Feeder *feeder = user_data;
  GstAppSrcCallbacks callbacks = {.need_data = on_need_data, .seek_data = on_seek};
  gst_app_src_set_callbacks (source, &callbacks, feeder, NULL);
  if (feeder->may_seek)
    gst_app_src_set_stream_type (source, GST_APP_STREAM_TYPE_RANDOM_ACCESS);
  if (!input_is_pipe (feeder->span.input))
    gst_app_src_set_size (source, feeder->span.end - feeder->span.start);
}

/* Where they may seek, wavparse fails on audio of odd length, and mpegaudioparse stops at a change
 * of rate. */
static gboolean
is_best_streamed (Span span)
{
  return input_is_pipe (span.input) || bounds_of_wav_header (span.input, span.start) ||
      bounds_is_mpeg (span.input, span.start);
}

void
feeder_connect (Feeder *feeder, GstElement *uridecodebin)
{
  const Input *input = feeder->span.input;
  feeder->may_seek = !input->path || !is_best_streamed (feeder->span);
  gboolean is_whole = feeder->span.start == 0 && feeder->span.end == input->size;
  if (input->uri && is_whole && feeder->may_seek) {
    g_object_set (uridecodebin, "uri", input->uri, NULL);
    return;
  }
  g_object_set (uridecodebin, "uri", "appsrc://", NULL);
  g_signal_connect (uridecodebin, "source-setup", G_CALLBACK (on_source_setup), feeder);
}
