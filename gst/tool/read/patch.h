/* Mends a field of a header that other programs write and libsndfile refuses. The file itself is
 * left alone. */
#ifndef TOOL_PATCH_H
#define TOOL_PATCH_H

#include "input.h"

typedef struct
{
  gint64 offset; /* from the span's start */
  gint size;     /* in bytes; 0 if the header needs no patch */
  guint64 value; /* written big-endian */
} Patch;

/* `length` is what libsndfile is told that the span holds. */
Patch patch_for_header (Span span, gint64 length);

/* `data` is `size` bytes that were read at `offset`. */
void patch_apply (const Patch *patch, gint64 offset, guint8 *data, gint64 size);

#endif
