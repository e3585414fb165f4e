/* An encoder turns samples into the bytes of one file. */
#ifndef TOOL_ENCODER_H
#define TOOL_ENCODER_H

#include "formats.h"
#include "metadata.h"
#include "output.h"

/* What to write. All that it points to has to outlive the encoder. */
typedef struct
{
  Output *output;
  const Format *format;
  AudioFormat audio;
  const Metadata *metadata;
  gdouble seconds; /* about how many there will be; 0 if unknown */
} Order;

typedef struct Encoder Encoder;

struct Encoder
{
  /* The samples are already rounded and clipped to what the encoding holds. */
  gboolean (*write) (Encoder *encoder, Block block, GError **error);
  gboolean (*finish) (Encoder *encoder, GError **error);
  void (*free) (Encoder *encoder);
};

gboolean sndfile_encoder_takes (const Order *order);
Encoder *sndfile_encoder_new (const Order *order, GError **error);

Encoder *pipeline_encoder_new (const Order *order, GError **error);

/* In kbit/s for all channels. With less, a frame is too small for the header that tells of the
 * encoder's delay. */
static inline gint
mp3_bit_rate (const AudioFormat *audio)
{
  return audio->channels * (audio->rate < 16000 ? 32 : audio->rate < 32000 ? 64 : 96);
}

#endif
