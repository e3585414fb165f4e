#include "bounds.h"

#include <gst/tag/tag.h>
#include <string.h>

enum
{
  OGG_HEADER_BYTES = 27,
  OGG_FIRST_PAGE = 0x02,
  SEARCH_BYTES = 4096,
  ID3V1_BYTES = 128,
  APE_HEADER_BYTES = 32,
  XING_HAS_FRAMES_AND_BYTES = 0x03,
  RIFF_HEADER_BYTES = 12,
  MOST_RIFF_CHUNK_BYTES = 1 << 26,
};

/* The first page from `offset` on; the input's size if there is none. */
static gint64
find_ogg_page (Input *input, gint64 offset)
{
  static const gchar mark[] = "OggS"; /* with its 0, which is the version */
  gchar data[SEARCH_BYTES];
  for (;;) {
    gsize count = input_read (input, offset, data, sizeof data);
    if (count < OGG_HEADER_BYTES)
      return input->size;
    const gchar *found = memmem (data, count, mark, sizeof mark);
    if (found)
      return offset + (found - data);
    offset += (gint64) (count - sizeof mark);
  }
}

gint64
bounds_of_ogg_link (Input *input, gint64 start)
{
  gboolean past_first_pages = FALSE;
  guint8 header[OGG_HEADER_BYTES + G_MAXUINT8];
  for (gint64 page = start; input_read (input, page, header, sizeof header) >= OGG_HEADER_BYTES;) {
    gboolean is_first = (header[5] & OGG_FIRST_PAGE) != 0;
    if (is_first && past_first_pages)
      return page;
    past_first_pages |= !is_first;
    gint64 next = page + OGG_HEADER_BYTES;
    for (int segment = 0; segment < header[OGG_HEADER_BYTES - 1]; segment++)
      next += 1 + header[OGG_HEADER_BYTES + segment];
    /* A link that was cut off has the next one inside its last page. */
    page = input_has (input, next, "OggS") ? next : find_ogg_page (input, page + 1);
  }
  return input->size;
}

static gint64
tag_size (Input *input, gint64 start)
{
  guint8 header[16];
  if (input_read (input, start, header, sizeof header) < sizeof header)
    return 0;
  if (memcmp (header, "TAG", 3) == 0)
    return ID3V1_BYTES;
  if (memcmp (header, "APETAGEX", 8) == 0)
    return APE_HEADER_BYTES + (gint64) input_le32 (input, start + 12);
  g_autoptr (GstBuffer) buffer = gst_buffer_new_memdup (header, sizeof header);
  return gst_tag_get_id3v2_tag_size (buffer);
}

static gint64
skip_padding (Input *input, gint64 start)
{
  guint8 data[SEARCH_BYTES];
  gsize count = input_read (input, start, data, sizeof data);
  gsize zeros = 0;
  while (zeros < count && data[zeros] == 0)
    zeros++;
  return start + (gint64) zeros;
}

gint64
bounds_skip_tags (Input *input, gint64 start)
{
  for (gint64 size; (size = tag_size (input, start)) > 0;)
    start = skip_padding (input, start + size);
  return start;
}

gboolean
bounds_is_mpeg (Input *input, gint64 start)
{
  guint8 sync[2];
  return input_read (input, start, sync, 2) == 2 && sync[0] == 0xff && sync[1] >= 0xe0;
}

gint64
bounds_of_mp3 (Input *input, gint64 start)
{
  /* The header follows the side information, whose size depends on the version and the channels. */
  static const gint64 places[] = {13, 21, 36};
  for (gsize i = 0; i < G_N_ELEMENTS (places); i++) {
    gint64 place = start + places[i];
    if (!input_has (input, place, "Xing") && !input_has (input, place, "Info"))
      continue;
    guint64 flags = input_big_endian (input, place + 4, 4);
    gint64 bytes = (gint64) input_big_endian (input, place + 12, 4);
    if ((flags & XING_HAS_FRAMES_AND_BYTES) == XING_HAS_FRAMES_AND_BYTES && bytes > 0)
      return start + bytes;
  }
  return 0;
}

gint64
bounds_of_wav_header (Input *input, gint64 start)
{
  if (!input_has (input, start, "RIFF") || !input_has (input, start + 8, "WAVE"))
    return 0;
  for (gint64 chunk = start + RIFF_HEADER_BYTES; input_reaches (input, chunk + 7);) {
    if (input_has (input, chunk, "data"))
      return chunk + 8;
    guint32 size = input_le32 (input, chunk + 4);
    if (size > MOST_RIFF_CHUNK_BYTES)
      break;
    chunk += 8 + size + size % 2;
  }
  return 0;
}
