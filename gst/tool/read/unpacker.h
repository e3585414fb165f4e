/* Turns GStreamer's raw audio, in any format, into blocks. Holes in its timestamps become silence.
 */
#ifndef TOOL_UNPACKER_H
#define TOOL_UNPACKER_H

#include "audio.h"

typedef struct Unpacker Unpacker;

Unpacker *unpacker_new (void);
void unpacker_free (Unpacker *self);

/* Takes the next sample, once unpacker_pull() has run out. FALSE if its caps make no sense. */
gboolean unpacker_push (Unpacker *self, GstSample *sample);

/* At the end: adds silence if the stream is up to a codec's frame short of its segment. */
gboolean unpacker_fill_last_frame (Unpacker *self);

/* Gives no frames once it has run out. */
Block unpacker_pull (Unpacker *self, AudioFormat *format);

#endif
