/* Carries each GstReferenceTimestampMeta from an input buffer to the output of its samples. */
#ifndef GST_PD_ENHANCE_REFERENCES_H
#define GST_PD_ENHANCE_REFERENCES_H

#include "gstpdenhancetimeline.h"

/* An array, which is emptied and freed like any other. */
typedef GArray GstPdEnhanceReferences;

GstPdEnhanceReferences *gst_pd_enhance_references_new (void);

/* `input` is the next that `timeline` receives. Its start was `clipped` after it got its metas. */
void gst_pd_enhance_references_note (GstPdEnhanceReferences *references,
    const GstPdEnhanceTimeline *timeline, GstBuffer *input, GstClockTime clipped);

/* `output` is dated, and ends at the position `end`. */
void gst_pd_enhance_references_attach (
    GstPdEnhanceReferences *references, GstBuffer *output, guint64 end);

#endif
