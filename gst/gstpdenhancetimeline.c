#include "gstpdenhancetimeline.h"

/* Timestamps that stray less than this are jitter; audioresample allows about the same. */
#define JITTER_TOLERANCE (30 * GST_MSECOND)

static GstClockTime
to_time (const GstPdEnhanceTimeline *timeline, guint64 samples)
{
  return gst_util_uint64_scale_int (samples, GST_SECOND, timeline->rate);
}

void
gst_pd_enhance_timeline_init (GstPdEnhanceTimeline *timeline)
{
  *timeline = (GstPdEnhanceTimeline){
      .align = gst_audio_stream_align_new (GST_AUDIO_DEF_RATE, JITTER_TOLERANCE, 0),
      .origin = GST_CLOCK_TIME_NONE,
  };
}

void
gst_pd_enhance_timeline_clear (GstPdEnhanceTimeline *timeline)
{
  g_clear_pointer (&timeline->align, gst_audio_stream_align_free);
}

void
gst_pd_enhance_timeline_set_format (GstPdEnhanceTimeline *timeline, const GstAudioInfo *info)
{
  if (info->rate != timeline->rate && GST_CLOCK_TIME_IS_VALID (timeline->origin)) {
    /* Buffers with no timestamp follow on from the time at which the old rate ended. */
    timeline->origin = gst_pd_enhance_timeline_time_at (timeline, timeline->received);
    timeline->received = timeline->sent = 0;
  }
  timeline->rate = info->rate;
  timeline->bpf = info->bpf;
}

guint
gst_pd_enhance_timeline_count (const GstPdEnhanceTimeline *timeline, GstBuffer *buffer)
{
  return (guint) (gst_buffer_get_size (buffer) / timeline->bpf);
}

void
gst_pd_enhance_timeline_forget (GstPdEnhanceTimeline *timeline)
{
  timeline->origin = GST_CLOCK_TIME_NONE;
  timeline->received = timeline->sent = 0;
}

GstClockTime
gst_pd_enhance_timeline_time_at (const GstPdEnhanceTimeline *timeline, guint64 position)
{
  GstClockTime elapsed = to_time (timeline, position);
  if (timeline->reverse)
    return timeline->origin - MIN (elapsed, timeline->origin);
  return timeline->origin + elapsed;
}

GstClockTime
gst_pd_enhance_timeline_span (
    const GstPdEnhanceTimeline *timeline, guint64 position, guint64 count, GstClockTime *duration)
{
  /* A difference, so that spans tile where a sample is no whole number of nanoseconds. */
  if (duration)
    *duration = to_time (timeline, position + count) - to_time (timeline, position);
  return gst_pd_enhance_timeline_time_at (timeline, position + (timeline->reverse ? count : 0));
}

/* A buffer with no timestamp is taken to follow on. */
static GstClockTime
buffer_time (const GstPdEnhanceTimeline *timeline, GstBuffer *buffer)
{
  if (GST_BUFFER_PTS_IS_VALID (buffer))
    return GST_BUFFER_PTS (buffer);
  return gst_pd_enhance_timeline_span (
      timeline, timeline->received, gst_pd_enhance_timeline_count (timeline, buffer), NULL);
}

gboolean
gst_pd_enhance_timeline_continues (GstPdEnhanceTimeline *timeline, GstBuffer *buffer)
{
  if (!GST_CLOCK_TIME_IS_VALID (timeline->origin))
    return FALSE;
  gboolean flagged = (GST_BUFFER_FLAGS (buffer) & GST_PD_ENHANCE_BREAK_FLAGS) != 0;
  return !gst_audio_stream_align_process (timeline->align, flagged, buffer_time (timeline, buffer),
      gst_pd_enhance_timeline_count (timeline, buffer), NULL, NULL, NULL);
}

void
gst_pd_enhance_timeline_begin (
    GstPdEnhanceTimeline *timeline, GstBuffer *buffer, const GstSegment *segment)
{
  timeline->reverse = segment->rate < 0;
  if (!GST_CLOCK_TIME_IS_VALID (timeline->origin)) {
    GstClockTime edge = timeline->reverse ? segment->stop : segment->start;
    gboolean known = segment->format == GST_FORMAT_TIME && GST_CLOCK_TIME_IS_VALID (edge);
    timeline->origin = known ? edge : 0;
  }
  GstClockTime time = buffer_time (timeline, buffer);
  guint count = gst_pd_enhance_timeline_count (timeline, buffer);
  timeline->origin = time + (timeline->reverse ? to_time (timeline, count) : 0);
  /* Outside a time segment, offsets count something other than samples. */
  timeline->origin_offset = timeline->reverse || segment->format != GST_FORMAT_TIME
      ? GST_BUFFER_OFFSET_NONE
      : GST_BUFFER_OFFSET (buffer);
  timeline->received = 0;
  timeline->sent = 0;

  gst_audio_stream_align_set_rate (
      timeline->align, timeline->reverse ? -timeline->rate : timeline->rate);
  gst_audio_stream_align_process (timeline->align, TRUE, time, count, NULL, NULL, NULL);
}

void
gst_pd_enhance_timeline_stamp (GstPdEnhanceTimeline *timeline, GstBuffer *buffer)
{
  guint count = gst_pd_enhance_timeline_count (timeline, buffer);
  GST_BUFFER_PTS (buffer) =
      gst_pd_enhance_timeline_span (timeline, timeline->sent, count, &GST_BUFFER_DURATION (buffer));
  GST_BUFFER_DTS (buffer) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_OFFSET (buffer) = GST_BUFFER_OFFSET_END (buffer) = GST_BUFFER_OFFSET_NONE;
  if (timeline->origin_offset != GST_BUFFER_OFFSET_NONE) {
    GST_BUFFER_OFFSET (buffer) = timeline->origin_offset + timeline->sent;
    GST_BUFFER_OFFSET_END (buffer) = GST_BUFFER_OFFSET (buffer) + count;
  }
  if (timeline->sent == 0)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  timeline->sent += count;
}
