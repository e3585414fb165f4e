#include "gstpdenhancemessage.h"

GstStructure *
gst_pd_enhance_describe_frame (
    const pde_frame *frame, const GstPdEnhanceTimeline *timeline, const GstSegment *segment)
{
  GstClockTime duration;
  GstClockTime time =
      gst_pd_enhance_timeline_span (timeline, frame->position, frame->length, &duration);
  GstClockTime stream_time = time;
  GstClockTime running_time = time;
  if (segment->format == GST_FORMAT_TIME) {
    stream_time = gst_segment_to_stream_time (segment, GST_FORMAT_TIME, time);
    running_time = gst_segment_to_running_time (segment, GST_FORMAT_TIME, time);
  }
  /* clang-format off */
  return gst_structure_new ("pdenhance",
      "timestamp", G_TYPE_UINT64, time,
      "stream-time", G_TYPE_UINT64, stream_time,
      "running-time", G_TYPE_UINT64, running_time,
      "duration", G_TYPE_UINT64, duration,
      "voiced", G_TYPE_BOOLEAN, (gboolean) frame->voiced,
      "p0", G_TYPE_DOUBLE, frame->p0,
      "f0", G_TYPE_DOUBLE, frame->f0,
      "periodicity", G_TYPE_DOUBLE, frame->periodicity,
      "snr", G_TYPE_DOUBLE, frame->snr,
      "speech-probability", G_TYPE_DOUBLE, frame->speech_probability, NULL);
  /* clang-format on */
}
