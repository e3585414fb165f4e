/* The streaming thread's work: takes buffers through the cores to the output, one run at a time.
 * A run is a stretch of input with no break in it. Errors are posted on the element. */
#ifndef GST_PD_ENHANCE_STREAM_H
#define GST_PD_ENHANCE_STREAM_H

#include "gstpdenhancechannels.h"
#include "gstpdenhanceoutput.h"

typedef struct
{
  GstElement *element;
  GstSegment *segment; /* the element's */
  GstPdEnhanceSettings *settings;
  gboolean names_channels; /* in its messages */
  GstAudioInfo info;
  GstPdEnhanceChannels *channels; /* NULL from a change of format to the next buffer */
  GstPdEnhanceOutput output;
} GstPdEnhanceStream;

void gst_pd_enhance_stream_init (
    GstPdEnhanceStream *stream, GstBaseTransform *element, GstPdEnhanceSettings *settings);
void gst_pd_enhance_stream_clear (GstPdEnhanceStream *stream);

/* Needs no caps, so that impossible settings can fail the change of state. */
gboolean gst_pd_enhance_stream_start (GstPdEnhanceStream *stream);
void gst_pd_enhance_stream_stop (GstPdEnhanceStream *stream);

/* Whether `info` describes the samples inside just as well. If not, drain before setting it. */
gboolean gst_pd_enhance_stream_has_format (
    const GstPdEnhanceStream *stream, const GstAudioInfo *info);
gboolean gst_pd_enhance_stream_set_format (GstPdEnhanceStream *stream, const GstAudioInfo *info);

/* The three steps of a buffer; an empty one takes just the first.
 * `clipped` is the time that was cut from its start. `output` may be `input`. */
GstFlowReturn gst_pd_enhance_stream_admit (
    GstPdEnhanceStream *stream, GstBuffer *input, GstClockTime clipped);
gboolean gst_pd_enhance_stream_process (
    GstPdEnhanceStream *stream, GstBuffer *input, GstBuffer *output);
GstFlowReturn gst_pd_enhance_stream_push (GstPdEnhanceStream *stream, GstBuffer *output);

gboolean gst_pd_enhance_stream_holds_audio (const GstPdEnhanceStream *stream);

/* Ends the run, and pushes the samples that the cores still hold. */
GstFlowReturn gst_pd_enhance_stream_drain (GstPdEnhanceStream *stream);

/* Drops those samples, and all that the cores have learned. */
void gst_pd_enhance_stream_reset (GstPdEnhanceStream *stream);

#endif
