/* Makes the GstAudioLevelMeta of output buffers, whose edges are not those of the frames. */
#ifndef GST_PD_ENHANCE_LEVEL_H
#define GST_PD_ENHANCE_LEVEL_H

#include <gst/audio/audio.h>
#include <pdenhance.h>

typedef struct
{
  GArray *speech;    /* the stretches in which any channel has some, in order */
  guint64 described; /* the position up to which frames are known */
  guint64 passed;    /* and up to which buffers have left */
} GstPdEnhanceLevel;

void gst_pd_enhance_level_init (GstPdEnhanceLevel *level);
void gst_pd_enhance_level_clear (GstPdEnhanceLevel *level);

/* For a new run, whose positions start from 0. */
void gst_pd_enhance_level_restart (GstPdEnhanceLevel *level);

void gst_pd_enhance_level_note_frame (GstPdEnhanceLevel *level, const pde_frame *frame);

/* Whether there is speech from the last call's position up to `end`. Call it for each buffer. */
gboolean gst_pd_enhance_level_advance (GstPdEnhanceLevel *level, guint64 end);

void gst_pd_enhance_level_add_meta (GstBuffer *buffer, GstAudioFormat format, gboolean speech);

#endif
