/* --output-dir: a job for each input, on all processors. */
#ifndef TOOL_BATCH_H
#define TOOL_BATCH_H

#include "options.h"

/* Prints each file's failure as it happens, and goes on. The error then has their count. */
gboolean batch_run (const Options *options, GError **error);

#endif
