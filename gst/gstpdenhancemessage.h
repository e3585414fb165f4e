/* The bus message that describes a frame. */
#ifndef GST_PD_ENHANCE_MESSAGE_H
#define GST_PD_ENHANCE_MESSAGE_H

#include "gstpdenhancetimeline.h"

#include <pdenhance.h>

GstStructure *gst_pd_enhance_describe_frame (
    const pde_frame *frame, const GstPdEnhanceTimeline *timeline, const GstSegment *segment);

#endif
