/* Finds where a stream ends, in the two formats whose files people join with cat. Decoders stop
 * at that point, or lose their place. */
#ifndef TOOL_BOUNDS_H
#define TOOL_BOUNDS_H

#include "input.h"

/* The end of the link of an Ogg chain that begins at `start`. Not for a pipe. */
gint64 bounds_of_ogg_link (Input *input, gint64 start);

/* The offset after any ID3 and APE tags at `start`. */
gint64 bounds_skip_tags (Input *input, gint64 start);

/* Whether an MPEG audio frame begins at `start`. */
gboolean bounds_is_mpeg (Input *input, gint64 start);

/* The end of the MP3 stream at `start`, by its Xing header; 0 if it has none. */
gint64 bounds_of_mp3 (Input *input, gint64 start);

#endif
