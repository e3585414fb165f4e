/* Rounds and clips samples, and gives them to the encoder that suits the format. */
#ifndef TOOL_WRITER_H
#define TOOL_WRITER_H

#include "encoder.h"

typedef struct
{
  guint64 frames;
  guint64 samples_over; /* past full scale */
  gfloat peak;          /* of those */
  gboolean clips;       /* as all but floats do */

  Order order;
  Encoder *encoder;
} Writer;

Writer *writer_open (const Order *order, GError **error);
gboolean writer_write (Writer *self, Block block, GError **error);
gboolean writer_finish (Writer *self, GError **error);
void writer_free (Writer *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Writer, writer_free)

#endif
