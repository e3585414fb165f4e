/* Writes the metadata of WAV and MP3 files. libsndfile would drop the names of cue points, and
 * garble any text in an MP3 that is not Latin-1. */
#ifndef TOOL_TAG_WRITER_H
#define TOOL_TAG_WRITER_H

#include "metadata.h"
#include "output.h"

/* The chunks that follow a WAV's audio. */
void write_riff_tags (Output *output, const Metadata *metadata, gint rate);

/* The tag that precedes an MP3's audio. */
void write_id3_tag (Output *output, const Metadata *metadata);

#endif
