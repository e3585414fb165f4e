/* Dates the samples of a run: a stretch of input with no break in it.
 *
 * Positions count one channel's samples in playing order, so in reverse play they run against the
 * timestamps. */
#ifndef GST_PD_ENHANCE_TIMELINE_H
#define GST_PD_ENHANCE_TIMELINE_H

#include <gst/audio/audio.h>

#define GST_PD_ENHANCE_BREAK_FLAGS (GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_RESYNC)

typedef struct
{
  GstAudioStreamAlign *align;
  gint rate;
  gint bpf;            /* bytes for a sample of every channel */
  GstClockTime origin; /* of position 0; NONE before a segment's first run */
  guint64 origin_offset;
  gboolean reverse;
  guint64 received;
  guint64 sent;
} GstPdEnhanceTimeline;

void gst_pd_enhance_timeline_init (GstPdEnhanceTimeline *timeline);
void gst_pd_enhance_timeline_clear (GstPdEnhanceTimeline *timeline);

/* Needed before the first run. The format may change only between runs. */
void gst_pd_enhance_timeline_set_format (GstPdEnhanceTimeline *timeline, const GstAudioInfo *info);

guint gst_pd_enhance_timeline_count (const GstPdEnhanceTimeline *timeline, GstBuffer *buffer);

/* For a new segment or a flush. */
void gst_pd_enhance_timeline_forget (GstPdEnhanceTimeline *timeline);

/* Whether `buffer` follows on from the run, give or take jitter. Call it once for each buffer. */
gboolean gst_pd_enhance_timeline_continues (GstPdEnhanceTimeline *timeline, GstBuffer *buffer);

/* Starts a run with `buffer`. */
void gst_pd_enhance_timeline_begin (
    GstPdEnhanceTimeline *timeline, GstBuffer *buffer, const GstSegment *segment);

GstClockTime gst_pd_enhance_timeline_time_at (
    const GstPdEnhanceTimeline *timeline, guint64 position);

/* The timestamp of `count` samples from `position` on. */
GstClockTime gst_pd_enhance_timeline_span (
    const GstPdEnhanceTimeline *timeline, guint64 position, guint64 count, GstClockTime *duration);

/* Dates `buffer` as the run's next output. */
void gst_pd_enhance_timeline_stamp (GstPdEnhanceTimeline *timeline, GstBuffer *buffer);

#endif
