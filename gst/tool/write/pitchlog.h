/* Takes the core's frames: writes them as CSV, and keeps a summary in constant memory. */
#ifndef TOOL_PITCH_LOG_H
#define TOOL_PITCH_LOG_H

#include "output.h"

#include <pdenhance.h>

typedef struct
{
  Output *csv; /* NULL for the summary alone */
  gint rate;
  gint first_channel; /* the number of channel 0 in the CSV; 0 for the four columns of mono */

  guint64 frames;
  guint64 voiced_frames;
  guint64 frames_at_hz[1024];
} PitchLog;

/* Both leave a failure to output_check(). */
void pitch_log_write_header (const PitchLog *log);
void pitch_log_add (PitchLog *log, const pde_frame *frame, gint channel);

/* In Hz; 0 if no frame was voiced. */
guint pitch_log_median_f0 (const PitchLog *log);

#endif
