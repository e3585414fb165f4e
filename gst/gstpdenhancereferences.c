#include "gstpdenhancereferences.h"

/* One meta of an input buffer whose samples have not all left. */
typedef struct
{
  guint64 start; /* the buffer's positions */
  guint64 end;
  GstClockTime time; /* the timeline's for the buffer */
  GstCaps *clock;
  GstClockTime clock_time;
  gboolean has_duration;
} Reference;

static void
clear_reference (gpointer reference)
{
  gst_caps_unref (((Reference *) reference)->clock);
}

GstPdEnhanceReferences *
gst_pd_enhance_references_new (void)
{
  GArray *references = g_array_new (FALSE, FALSE, sizeof (Reference));
  g_array_set_clear_func (references, clear_reference);
  return references;
}

static GstReferenceTimestampMeta *
next_meta (GstBuffer *buffer, gpointer *state)
{
  return (GstReferenceTimestampMeta *) gst_buffer_iterate_meta_filtered (
      buffer, state, GST_REFERENCE_TIMESTAMP_META_API_TYPE);
}

void
gst_pd_enhance_references_note (GstPdEnhanceReferences *references,
    const GstPdEnhanceTimeline *timeline, GstBuffer *input, GstClockTime clipped)
{
  gpointer state = NULL;
  for (GstReferenceTimestampMeta *meta; (meta = next_meta (input, &state));) {
    guint64 count = gst_pd_enhance_timeline_count (timeline, input);
    Reference reference = {
        .start = timeline->received,
        .end = timeline->received + count,
        .time = gst_pd_enhance_timeline_span (timeline, timeline->received, count, NULL),
        .clock = gst_caps_ref (meta->reference),
        .clock_time = meta->timestamp + clipped,
        .has_duration = GST_CLOCK_TIME_IS_VALID (meta->duration),
    };
    g_array_append_val (references, reference);
  }
}

static gboolean
refers_to (GstBuffer *buffer, const GstCaps *clock)
{
  gpointer state = NULL;
  for (GstReferenceTimestampMeta *meta; (meta = next_meta (buffer, &state));)
    if (gst_caps_is_strictly_equal (meta->reference, clock))
      return TRUE;
  return FALSE;
}

void
gst_pd_enhance_references_attach (
    GstPdEnhanceReferences *references, GstBuffer *output, guint64 end)
{
  guint finished = 0;
  for (guint i = 0; i < references->len; i++) {
    const Reference *reference = &g_array_index (references, Reference, i);
    if (reference->start >= end)
      break;
    finished += reference->end <= end;

    GstClockTimeDiff shift = GST_CLOCK_DIFF (reference->time, GST_BUFFER_PTS (output));
    gboolean before_epoch = shift < 0 && (GstClockTime) -shift > reference->clock_time;
    if (!before_epoch && !refers_to (output, reference->clock))
      gst_buffer_add_reference_timestamp_meta (output, reference->clock,
          reference->clock_time + shift,
          reference->has_duration ? GST_BUFFER_DURATION (output) : GST_CLOCK_TIME_NONE);
  }
  if (finished > 0)
    g_array_remove_range (references, 0, finished);
}
