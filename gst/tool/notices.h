/* What the user is told about a file: what became of its format, and what went badly. */
#ifndef TOOL_NOTICES_H
#define TOOL_NOTICES_H

#include "options.h"
#include "process/chain.h"

typedef struct
{
  const Options *options;
  const gchar *input_name;
  gboolean format_is_told;
} Notices;

void notice_tracks (const Notices *notices, gint tracks);

/* Says once how `input` is changed to fit `output`, if it is. */
void notice_format (
    Notices *notices, const AudioFormat *input, const Chain *chain, const Order *output);

void notice_result (
    const Notices *notices, const Chain *chain, const Writer *writer, const PitchLog *log);

#endif
