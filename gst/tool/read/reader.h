/* Reads an input to its end, with the decoder that suits each of its streams. */
#ifndef TOOL_READER_H
#define TOOL_READER_H

#include "decoder.h"

typedef struct
{
  /* These are known once a block has been read. */
  AudioFormat format; /* of the last block */
  Metadata metadata;
  gint tracks;
  gdouble seconds; /* about the whole length; 0 if unknown */

  gint track;
  Span span;
  gdouble seconds_read;
  gdouble seconds_before_span;
  Decoder *decoder;
  gboolean may_be_junk; /* the stream just opened */
} Reader;

/* `track` counts from 1. `input` has to outlive the reader. */
Reader *reader_open (Input *input, gint track, GError **error);
void reader_free (Reader *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Reader, reader_free)

/* Gives no frames at the end. */
gboolean reader_read (Reader *self, Block *block, GError **error);

#endif
