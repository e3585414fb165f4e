/* Takes the element's messages: writes them as CSV, and keeps a summary in constant memory. */
#ifndef TOOL_PITCH_LOG_H
#define TOOL_PITCH_LOG_H

#include "output.h"

#include <gst/gst.h>
#include <stdio.h>

typedef struct
{
  FILE *csv; /* NULL for the summary alone */
  const gchar *csv_name;
  int write_errno;
  GstClockTime elapsed;
  guint64 frames;
  guint64 voiced_frames;
  guint64 frames_at_hz[1024];
} PitchLog;

/* `csv` may be NULL. `log` starts as all zeros. */
gboolean pitch_log_open (PitchLog *log, const Output *csv, GError **error);
void pitch_log_add (PitchLog *log, const GstStructure *frame);

/* Closes the file, and reports any write that failed. */
gboolean pitch_log_close (PitchLog *log, GError **error);

/* In Hz; 0 if no frame was voiced. */
guint pitch_log_median_f0 (const PitchLog *log);

#endif
