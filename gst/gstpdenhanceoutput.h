/* Pushes the enhanced audio, and with it all that waited for its samples to pass the delay. */
#ifndef GST_PD_ENHANCE_OUTPUT_H
#define GST_PD_ENHANCE_OUTPUT_H

#include "gstpdenhancelevel.h"
#include "gstpdenhancereferences.h"
#include "gstpdenhancetimeline.h"

typedef struct
{
  GstPad *pad;
  GstAudioFormat format;
  GstPdEnhanceTimeline timeline;
  GQueue cues;               /* events and markers, by position */
  GstBufferFlags next_flags; /* for the buffer that is pushed next */
  GstPdEnhanceReferences *references;
  GstPdEnhanceLevel level;
  gboolean add_level_meta;
} GstPdEnhanceOutput;

void gst_pd_enhance_output_init (GstPdEnhanceOutput *output, GstPad *pad);
void gst_pd_enhance_output_clear (GstPdEnhanceOutput *output);

/* For a flush. Of all that waits, only sticky events live on, on the pad. */
void gst_pd_enhance_output_discard (GstPdEnhanceOutput *output);

/* Counts `input` as received, and keeps its flags and reference timestamps for later.
 * `clipped` is the time that was cut from its start. */
void gst_pd_enhance_output_expect (
    GstPdEnhanceOutput *output, GstBuffer *input, GstClockTime clipped);

/* Takes `event`, and pushes it after the last sample received so far. */
void gst_pd_enhance_output_hold_event (GstPdEnhanceOutput *output, GstEvent *event);

/* Takes what the cores wrote, and pushes as much of it as leaves `delay` samples inside.
 * The rest, which comes first, is their delay at the start of a run. */
GstFlowReturn gst_pd_enhance_output_push (
    GstPdEnhanceOutput *output, GstBuffer *buffer, gsize delay);

#endif
