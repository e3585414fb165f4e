/* The metadata of the files that libsndfile decodes. Its own strings cover only a few tags. */
#ifndef TOOL_TAG_READER_H
#define TOOL_TAG_READER_H

#include "input.h"
#include "metadata.h"

#include <sndfile.h>

void read_sndfile_tags (SNDFILE *file, gint rate, gboolean can_seek, Metadata *metadata);

/* Reads the ID3 tags that `span` starts and ends with, if it has any. */
void read_id3_tags (Span span, Metadata *metadata);

#endif
