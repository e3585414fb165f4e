#include "gstpdenhanceoutput.h"

/* Something that stood between two input samples, and so stands between two output buffers. */
typedef struct
{
  guint64 position; /* of the later sample */
  GstEvent *event;  /* NULL for the MARKER flag */
} Cue;

void
gst_pd_enhance_output_init (GstPdEnhanceOutput *output, GstPad *pad)
{
  *output = (GstPdEnhanceOutput){
      .pad = pad,
      .cues = G_QUEUE_INIT,
      .references = gst_pd_enhance_references_new (),
  };
  gst_pd_enhance_timeline_init (&output->timeline);
  gst_pd_enhance_level_init (&output->level);
}

void
gst_pd_enhance_output_clear (GstPdEnhanceOutput *output)
{
  gst_pd_enhance_timeline_clear (&output->timeline);
  gst_pd_enhance_level_clear (&output->level);
  g_array_unref (output->references);
}

void
gst_pd_enhance_output_discard (GstPdEnhanceOutput *output)
{
  for (Cue *cue; (cue = g_queue_pop_head (&output->cues)); g_free (cue)) {
    if (cue->event && GST_EVENT_IS_STICKY (cue->event) && gst_pad_is_active (output->pad))
      gst_pad_store_sticky_event (output->pad, cue->event);
    gst_clear_event (&cue->event);
  }
  output->next_flags = 0;
  g_array_set_size (output->references, 0);
  gst_pd_enhance_timeline_forget (&output->timeline);
}

static void
release_due_cues (GstPdEnhanceOutput *output)
{
  Cue *cue;
  while ((cue = g_queue_peek_head (&output->cues)) && cue->position <= output->timeline.sent) {
    g_queue_pop_head (&output->cues);
    if (cue->event)
      gst_pad_push_event (output->pad, cue->event);
    else
      output->next_flags |= GST_BUFFER_FLAG_MARKER;
    g_free (cue);
  }
}

static void
add_cue (GstPdEnhanceOutput *output, GstEvent *event)
{
  Cue *cue = g_new (Cue, 1);
  *cue = (Cue){output->timeline.received, event};
  g_queue_push_tail (&output->cues, cue);
  release_due_cues (output);
}

void
gst_pd_enhance_output_hold_event (GstPdEnhanceOutput *output, GstEvent *event)
{
  add_cue (output, event);
}

void
gst_pd_enhance_output_expect (GstPdEnhanceOutput *output, GstBuffer *input, GstClockTime clipped)
{
  GstPdEnhanceTimeline *timeline = &output->timeline;
  /* RESYNC is a break, so nothing older is inside. */
  output->next_flags |= GST_BUFFER_FLAGS (input) & GST_BUFFER_FLAG_RESYNC;
  if (GST_BUFFER_FLAG_IS_SET (input, GST_BUFFER_FLAG_MARKER))
    add_cue (output, NULL);

  guint count = gst_pd_enhance_timeline_count (timeline, input);
  if (count > 0)
    gst_pd_enhance_references_note (output->references, timeline, input, clipped);
  timeline->received += count;
}

static GstFlowReturn
push_piece (GstPdEnhanceOutput *output, GstBuffer *piece)
{
  GST_BUFFER_FLAG_SET (piece, output->next_flags);
  output->next_flags = 0;
  gst_pd_enhance_timeline_stamp (&output->timeline, piece);
  gst_pd_enhance_references_attach (output->references, piece, output->timeline.sent);
  gboolean speech = gst_pd_enhance_level_advance (&output->level, output->timeline.sent);
  if (output->add_level_meta)
    gst_pd_enhance_level_add_meta (piece, output->format, speech);

  GstFlowReturn flow = gst_pad_push (output->pad, piece);
  release_due_cues (output);
  return flow;
}

/* Removes from `buffer` the `count` samples that are played first. */
static void
skip_samples (const GstPdEnhanceTimeline *timeline, GstBuffer *buffer, gsize count)
{
  gsize skipped = count * timeline->bpf;
  gst_buffer_resize (buffer, timeline->reverse ? 0 : (gssize) skipped,
      (gssize) (gst_buffer_get_size (buffer) - skipped));
}

/* Likewise, but returns them. */
static GstBuffer *
split_off_samples (const GstPdEnhanceTimeline *timeline, GstBuffer *buffer, gsize count)
{
  gsize size = count * timeline->bpf;
  GstBuffer *piece = gst_buffer_copy_region (buffer, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_MEMORY,
      timeline->reverse ? gst_buffer_get_size (buffer) - size : 0, size);
  skip_samples (timeline, buffer, count);
  return piece;
}

GstFlowReturn
gst_pd_enhance_output_push (GstPdEnhanceOutput *output, GstBuffer *buffer, gsize delay)
{
  GstPdEnhanceTimeline *timeline = &output->timeline;
  if (timeline->received <= timeline->sent + delay) {
    gst_buffer_unref (buffer);
    return GST_FLOW_OK;
  }
  guint64 end = timeline->received - delay;
  gsize leading = gst_pd_enhance_timeline_count (timeline, buffer) - (end - timeline->sent);
  if (leading > 0)
    skip_samples (timeline, buffer, leading);

  /* Every piece is pushed even after a failure, as the counts must stay in step with the cores. */
  GstFlowReturn flow = GST_FLOW_OK;
  while (buffer) {
    const Cue *cue = g_queue_peek_head (&output->cues);
    GstBuffer *piece = cue && cue->position < end
        ? split_off_samples (timeline, buffer, cue->position - timeline->sent)
        : g_steal_pointer (&buffer);
    GstFlowReturn pushed = push_piece (output, piece);
    flow = MIN (flow, pushed);
  }
  return flow;
}
