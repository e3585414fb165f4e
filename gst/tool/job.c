#include "job.h"

#include "console.h"
#include "errors.h"
#include "mixer.h"

#include <errno.h>
#include <gst/pbutils/pbutils.h>
#include <stdatomic.h>

#define RATE 8000
#define READ_AHEAD_BYTES 65536 /* of a pipe or a network stream */
#define PROGRESS_INTERVAL (100 * GST_MSECOND)

typedef struct
{
  const Job *job;
  GstElement *pipeline;
  GstElement *decoder;
  GstElement *mixer;
  GstElement *sink;
  atomic_uint_least64_t samples;
  gboolean has_written;
  gboolean has_rewound;
  gboolean input_described;
  gchar *missing_plugin;
} Run;

/* In streaming threads */

static GstPadProbeReturn
drop_tags (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *probe, gpointer user_data G_GNUC_UNUSED)
{
  gboolean is_tag = GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (probe)) == GST_EVENT_TAG;
  return is_tag ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

static void
on_decoded_pad (GstElement *decoder G_GNUC_UNUSED, GstPad *pad, gpointer user_data)
{
  Run *run = user_data;
  g_autoptr (GstPad) mixer_pad = gst_element_get_static_pad (run->mixer, "sink");
  if (!gst_pad_is_linked (mixer_pad)) /* the first audio track */
    gst_pad_link (pad, mixer_pad);
}

static GstPadProbeReturn
on_enhanced_buffer (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *probe, gpointer user_data)
{
  Run *run = user_data;
  run->samples += gst_buffer_get_size (GST_PAD_PROBE_INFO_BUFFER (probe)) / sizeof (gfloat);
  return GST_PAD_PROBE_OK;
}

/* Encoders end by going back to correct their header, which a pipe does not allow. */
static GstPadProbeReturn
on_stream_output (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *probe, gpointer user_data)
{
  Run *run = user_data;
  if (!(GST_PAD_PROBE_INFO_TYPE (probe) & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM))
    run->has_written = TRUE;
  else if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (probe)) == GST_EVENT_SEGMENT)
    run->has_rewound = run->has_written;
  else
    return GST_PAD_PROBE_OK;
  return run->has_rewound ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

/* Frames are taken here and now: queued, they could pile up without bound. */
static GstBusSyncReply
on_sync_message (GstBus *bus G_GNUC_UNUSED, GstMessage *message, gpointer user_data)
{
  Run *run = user_data;
  if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_ELEMENT ||
      !gst_message_has_name (message, "pdenhance"))
    return GST_BUS_PASS;
  pitch_log_add (run->job->pitch_log, gst_message_get_structure (message));
  gst_message_unref (message);
  return GST_BUS_DROP;
}

/* In the main thread */

static GstElement *
add_element (Run *run, const gchar *factory, GError **error)
{
  GstElement *element = gst_element_factory_make (factory, NULL);
  if (element)
    gst_bin_add (GST_BIN (run->pipeline), element);
  else if (!*error)
    g_set_error (error, TOOL_ERROR, 0, "GStreamer's base plugins are missing (no %s)", factory);
  return element;
}

static void
add_probe (Run *run, GstElement *element, const gchar *pad_name, GstPadProbeType type,
    GstPadProbeCallback callback)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, pad_name);
  gst_pad_add_probe (pad, type, callback, run, NULL);
}

static gboolean
build_pipeline (Run *run, GError **error)
{
  const Job *job = run->job;
  run->decoder = add_element (run, "uridecodebin", error);
  run->mixer = add_element (run, "audioconvert", error);
  GstElement *resampler = add_element (run, "audioresample", error);
  run->sink = add_element (run, "fdsink", error);
  if (*error)
    return FALSE;

  g_autoptr (GstCaps) audio = gst_caps_new_empty_simple ("audio/x-raw");
  g_object_set (
      run->decoder, "uri", job->input_uri, "caps", audio, "expose-all-streams", FALSE, NULL);
  g_object_set (run->decoder, "buffer-size", READ_AHEAD_BYTES, NULL);
  g_object_set (resampler, "quality", 8, NULL);
  g_object_set (run->sink, "fd", job->output->fd, "sync", FALSE, NULL);
  gst_bin_add_many (GST_BIN (run->pipeline), job->enhancer, job->encoder, NULL);
  if (!gst_element_link_many (run->mixer, resampler, job->enhancer, job->encoder, run->sink, NULL))
    return FAIL (error, "the encoder for %s does not take 8 kHz mono", job->output->name);

  g_signal_connect (run->decoder, "pad-added", G_CALLBACK (on_decoded_pad), run);
  mixer_set_up (run->mixer);
  add_probe (run, job->enhancer, "src", GST_PAD_PROBE_TYPE_BUFFER, on_enhanced_buffer);
  if (!output_can_rewind (job->output)) {
    add_probe (run, run->sink, "sink", GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, on_stream_output);
    /* In a WAV of unknown length, a reader would take trailing tags for audio. */
    add_probe (run, job->enhancer, "src", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, drop_tags);
  }
  return TRUE;
}

static void
describe_input (Run *run, const GstStructure *format)
{
  gint rate = 0;
  gint channels = 0;
  gst_structure_get (format, "rate", G_TYPE_INT, &rate, "channels", G_TYPE_INT, &channels, NULL);
  if (run->job->quiet || run->input_described || (rate <= RATE && channels == 1))
    return;
  run->input_described = TRUE;
  g_autoptr (GString) text = g_string_new (NULL);
  if (channels > 1)
    g_string_append_printf (
        text, "mixing %d channels to mono%s", channels, rate > RATE ? " and " : "");
  if (rate > RATE)
    g_string_append_printf (text, "narrowing %d Hz audio to %d Hz, the telephone band", rate, RATE);
  console_say ("%s", text->str);
}

/* fdsink gives the system's reason only at the end of its details. */
static const gchar *
write_failure (const GError *cause, const gchar *details)
{
  const gchar *reason = details ? g_strrstr (details, ": ") : NULL;
  if (g_error_matches (cause, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT))
    return g_strerror (ENOSPC);
  if (g_error_matches (cause, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE) && reason)
    return reason + 2;
  return cause->message;
}

static gboolean
explain_error (const Run *run, GstMessage *message, GError **error)
{
  const Job *job = run->job;
  g_autoptr (GError) cause = NULL;
  g_autofree gchar *details = NULL;
  gst_message_parse_error (message, &cause, &details);
  GstObject *source = GST_MESSAGE_SRC (message);
  if (source == GST_OBJECT (job->enhancer))
    return FAIL (error, "%s", cause->message);
  if (source == GST_OBJECT (run->sink) ||
      gst_object_has_as_ancestor (source, GST_OBJECT (job->encoder)))
    return FAIL (error, "cannot write %s: %s", job->output->name, write_failure (cause, details));
  if (run->missing_plugin)
    return FAIL (error, "cannot read %s: GStreamer has no %s installed", job->input_name,
        run->missing_plugin);
  if (g_error_matches (cause, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN) ||
      g_error_matches (cause, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE) ||
      g_error_matches (cause, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND))
    return FAIL (error, "%s holds no audio that GStreamer recognises", job->input_name);
  return FAIL (error, "cannot read %s: %s", job->input_name, cause->message);
}

static void
show_progress (Run *run)
{
  gint64 duration = 0;
  if (run->job->quiet)
    return;
  gst_element_query_duration (run->mixer, GST_FORMAT_TIME, &duration);
  console_show_progress ((gdouble) run->samples / RATE, (gdouble) MAX (duration, 0) / GST_SECOND);
}

static gboolean
watch_bus (Run *run, GstBus *bus, GError **error)
{
  for (;;) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (bus, PROGRESS_INTERVAL,
        GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_ELEMENT | GST_MESSAGE_APPLICATION);
    if (!message) {
      show_progress (run);
    } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS) {
      return run->samples > 0 || FAIL (error, "%s holds no audio", run->job->input_name);
    } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
      return explain_error (run, message, error);
    } else if (GST_MESSAGE_SRC (message) == GST_OBJECT (run->mixer)) {
      describe_input (run, gst_message_get_structure (message));
    } else if (gst_is_missing_plugin_message (message) && !run->missing_plugin) {
      run->missing_plugin = gst_missing_plugin_message_get_description (message);
    }
  }
}

gboolean
job_run (const Job *job, gdouble *seconds, GError **error)
{
  gst_pb_utils_init ();
  g_autoptr (GstElement) pipeline = gst_object_ref_sink (gst_pipeline_new (NULL));
  Run run = {.job = job, .pipeline = pipeline};
  if (!build_pipeline (&run, error))
    return FALSE;

  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  gst_bus_set_sync_handler (bus, on_sync_message, &run, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING); /* a failure shows on the bus */
  gboolean done = watch_bus (&run, bus, error);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_free (run.missing_plugin);
  *seconds = (gdouble) run.samples / RATE;
  return done;
}
