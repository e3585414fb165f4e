#include "patch.h"

#include "bounds.h"

enum
{
  WAV_GUID_OFFSET = 44,
  CAF_FIRST_CHUNK = 8,
  CAF_CHUNK_HEADER_BYTES = 12,
  CAF_CODEC_OFFSET = 28,
  CAF_FLAGS_OFFSET = 32,
  ALAC_WRAPPING_BYTES = 24,
  ALAC_BITS_OFFSET = 5,
  MOST_CAF_CHUNK_BYTES = 1 << 26,
};

/* sox starts the GUID of an extended big-endian WAV with a 16-bit number. The plain header takes
 * the same number. */
static Patch
patch_big_endian_wav (Span span)
{
  guint64 codec = input_big_endian (span.input, span.start + WAV_GUID_OFFSET, 2);
  gboolean is_extended = input_has (span.input, span.start + WAV_CODEC_OFFSET, "\xff\xfe");
  return is_extended && codec != 0 ? (Patch){WAV_CODEC_OFFSET, 2, codec} : (Patch){0};
}

/* ffmpeg gives ALAC's bits only in the codec's own settings, at `cookie`, and not in the flags. */
static Patch
patch_alac (Span span, gint64 cookie)
{
  static const guint8 flag_for_bits[G_MAXUINT8 + 1] = {[16] = 1, [20] = 2, [24] = 3, [32] = 4};
  gint64 wrapping = input_has (span.input, cookie + 4, "frma") ? ALAC_WRAPPING_BYTES : 0;
  guint64 bits = input_big_endian (span.input, cookie + wrapping + ALAC_BITS_OFFSET, 1);
  return (Patch){CAF_FLAGS_OFFSET, 4, flag_for_bits[bits]};
}

/* The audio of a CAF has a size of -1 until its recording ends, and one too large if it is cut
 * off. */
static Patch
patch_caf (Span span, gint64 length)
{
  Input *input = span.input;
  gboolean is_alac = input_has (input, span.start + CAF_CODEC_OFFSET, "alac");
  for (gint64 chunk = CAF_FIRST_CHUNK;
       input_reaches (input, span.start + chunk + CAF_CHUNK_HEADER_BYTES);) {
    guint64 size = input_big_endian (input, span.start + chunk + 4, 8);
    guint64 left = (guint64) (length - chunk - CAF_CHUNK_HEADER_BYTES);
    if (is_alac && input_has (input, span.start + chunk, "kuki"))
      return patch_alac (span, span.start + chunk + CAF_CHUNK_HEADER_BYTES);
    if (input_has (input, span.start + chunk, "data"))
      return (Patch){chunk + 4, 8, MIN (size, left)};
    if (size > MOST_CAF_CHUNK_BYTES)
      break;
    chunk += CAF_CHUNK_HEADER_BYTES + (gint64) size;
  }
  return (Patch){0};
}

Patch
patch_for_header (Span span, gint64 length)
{
  if (input_has (span.input, span.start, "RIFX"))
    return patch_big_endian_wav (span);
  return input_has (span.input, span.start, "caff") ? patch_caf (span, length) : (Patch){0};
}

void
patch_apply (const Patch *patch, gint64 offset, guint8 *data, gint64 size)
{
  gint64 end = MIN (offset + size, patch->offset + patch->size);
  for (gint64 at = MAX (offset, patch->offset); at < end; at++)
    data[at - offset] = (guint8) (patch->value >> 8 * (patch->offset + patch->size - 1 - at));
}
