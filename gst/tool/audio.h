/* Audio as it travels through the tool: interleaved floats, with full scale at 1. */
#ifndef TOOL_AUDIO_H
#define TOOL_AUDIO_H

#include <gst/audio/audio.h>

#define TELEPHONE_RATE 8000

typedef struct
{
  gint rate;
  gint channels;
  guint64 channel_mask; /* GStreamer's, whose order is WAV's; 0 if the speakers are unknown */
  int encoding;         /* how a file stores it, as a subtype of libsndfile */
} AudioFormat;

/* The samples belong to the stage that gave them, until its next call. The next stage may change
 * them. */
typedef struct
{
  gfloat *samples;
  gsize frames;
} Block;

/* Makes `store`, an array of floats, hold a block of this size. */
static inline Block
block_in (GArray *store, gsize frames, gint channels)
{
  g_array_set_size (store, (guint) (frames * (gsize) channels));
  return (Block){(gfloat *) store->data, frames};
}

static inline GArray *
block_store_new (void)
{
  return g_array_sized_new (FALSE, FALSE, sizeof (gfloat), 1);
}

#endif
