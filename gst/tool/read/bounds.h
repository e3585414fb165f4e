/* Finds where audio begins and ends among a file's bytes. People join Ogg and MP3 files with cat,
 * and a decoder stops at the joint or loses its place. */
#ifndef TOOL_BOUNDS_H
#define TOOL_BOUNDS_H

#include "input.h"

/* Of the 16-bit number for the codec, in the usual WAV header. */
#define WAV_CODEC_OFFSET 20

/* The end of the link of an Ogg chain that begins at `start`. Not for a pipe. */
gint64 bounds_of_ogg_link (Input *input, gint64 start);

/* The offset after any ID3 and APE tags at `start`, and the zeros that pad them. */
gint64 bounds_skip_tags (Input *input, gint64 start);

/* Whether an MPEG audio frame begins at `start`. */
gboolean bounds_is_mpeg (Input *input, gint64 start);

/* The end of the MP3 stream at `start`, by its Xing header; 0 if it has none. */
gint64 bounds_of_mp3 (Input *input, gint64 start);

/* The offset of the audio in the little-endian WAV at `start`, which follows the field with its
 * size; 0 if there is no such WAV. */
gint64 bounds_of_wav_header (Input *input, gint64 start);

#endif
