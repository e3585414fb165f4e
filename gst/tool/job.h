/* One file: open, a loop of read, enhance and write, then commit. */
#ifndef TOOL_JOB_H
#define TOOL_JOB_H

#include "options.h"

typedef struct Job Job;

struct Job
{
  const Options *options;
  const gchar *input;
  const gchar *output;
  /* Called after each block. `share` is negative if the length is unknown. */
  void (*on_progress) (Job *job, gdouble seconds, gdouble share);
};

gboolean job_run (Job *job, GError **error);

#endif
