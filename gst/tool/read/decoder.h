/* A decoder turns the bytes of one stream into samples. */
#ifndef TOOL_DECODER_H
#define TOOL_DECODER_H

#include "audio.h"
#include "input.h"
#include "metadata.h"

#include <sndfile.h>

typedef struct Decoder Decoder;

struct Decoder
{
  /* Gives no frames at the end. */
  gboolean (*read) (Decoder *decoder, Block *block, GError **error);
  void (*free) (Decoder *decoder);

  /* These are known once a block has been read. */
  AudioFormat format; /* of the last block */
  gdouble seconds;    /* the whole length; 0 if unknown */
  gint tracks;

  gint64 gave_up_at; /* at the end: the offset of damage that another decoder may get past, or 0 */
};

/* For the input's name, the track asked for, and how many there are. */
#define NO_SUCH_TRACK "%s has no audio track %d, only %d"

/* By libsndfile; NULL if that cannot read `span`. `headerless` may be NULL. */
Decoder *sndfile_decoder_new (Span span, const SF_INFO *headerless, Metadata *metadata);

/* By GStreamer. `track` counts from 1, and `metadata` is filled by the first read. */
Decoder *pipeline_decoder_new (Span span, gint track, Metadata *metadata, GError **error);

#endif
