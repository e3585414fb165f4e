/* One run of the pipeline: decode, mix, resample, enhance, encode, write. */
#ifndef TOOL_JOB_H
#define TOOL_JOB_H

#include "pitchlog.h"

typedef struct
{
  const gchar *input_name; /* for messages */
  const gchar *input_uri;
  GstElement *enhancer;
  GstElement *encoder;
  const Output *output;
  PitchLog *pitch_log;
  gboolean quiet;
} Job;

/* Runs to the end of the input, and gives the length of the audio. */
gboolean job_run (const Job *job, gdouble *seconds, GError **error);

#endif
