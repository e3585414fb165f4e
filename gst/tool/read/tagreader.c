#include "tagreader.h"

#include <gst/riff/riff-read.h>
#include <gst/tag/tag.h>
#include <string.h>

enum
{
  ID3V1_BYTES = 128,
  ID3V2_HEADER_BYTES = 10,
  MOST_TAG_BYTES = 1 << 26,
};

typedef GstTagList *(*TagParser) (GstBuffer *data);

static GstTagList *
parse_info_list (GstBuffer *chunk)
{
  GstTagList *tags = NULL;
  if (gst_buffer_get_size (chunk) > 4 && gst_buffer_memcmp (chunk, 0, "INFO", 4) == 0) {
    gst_buffer_resize (chunk, 4, -1);
    gst_riff_parse_info (NULL, chunk, &tags);
  }
  return tags;
}

static void
read_chunks (SNDFILE *file, const gchar *id, TagParser parse, Metadata *metadata)
{
  SF_CHUNK_INFO wanted = {.id_size = 4};
  memcpy (wanted.id, id, wanted.id_size);
  for (SF_CHUNK_ITERATOR *at = sf_get_chunk_iterator (file, &wanted); at;
       at = sf_next_chunk_iterator (at)) {
    SF_CHUNK_INFO chunk = {0};
    if (sf_get_chunk_size (at, &chunk) != 0 || chunk.datalen == 0 || chunk.datalen > MOST_TAG_BYTES)
      continue;
    chunk.data = g_malloc0 (chunk.datalen);
    g_autoptr (GstBuffer) data = gst_buffer_new_wrapped (chunk.data, chunk.datalen);
    g_autoptr (GstTagList) tags = sf_get_chunk_data (at, &chunk) == 0 ? parse (data) : NULL;
    metadata_add_tags (metadata, tags);
  }
}

static void
read_strings (SNDFILE *file, Metadata *metadata)
{
  /* As Vorbis comments, whose reader knows which tags are dates or numbers. */
  static const gchar *const names[SF_STR_LAST + 1] = {
      [SF_STR_TITLE] = "TITLE",
      [SF_STR_COPYRIGHT] = "COPYRIGHT",
      [SF_STR_ARTIST] = "ARTIST",
      [SF_STR_COMMENT] = "COMMENT",
      [SF_STR_DATE] = "DATE",
      [SF_STR_ALBUM] = "ALBUM",
      [SF_STR_TRACKNUMBER] = "TRACKNUMBER",
      [SF_STR_GENRE] = "GENRE",
  };
  g_autoptr (GstTagList) tags = gst_tag_list_new_empty ();
  for (int id = SF_STR_FIRST; id <= SF_STR_LAST; id++) {
    const gchar *bytes = names[id] ? sf_get_string (file, id) : NULL;
    g_autofree gchar *text = bytes ? gst_tag_freeform_string_to_utf8 (bytes, -1, NULL) : NULL;
    if (text && *text)
      gst_vorbis_tag_add (tags, names[id], text);
  }
  metadata_add_tags (metadata, tags);
}

static GstTocEntry *
cue_to_entry (const SF_CUE_POINT *cue, guint number, gint rate)
{
  g_autofree gchar *id = g_strdup_printf ("%u", number);
  GstTocEntry *entry = gst_toc_entry_new (GST_TOC_ENTRY_TYPE_TRACK, id);
  gst_toc_entry_set_start_stop_times (
      entry, (gint64) gst_util_uint64_scale_int_round (cue->sample_offset, GST_SECOND, rate), -1);
  g_autofree gchar *label = gst_tag_freeform_string_to_utf8 (
      cue->name, (gint) strnlen (cue->name, sizeof cue->name), NULL);
  if (label && *label)
    gst_toc_entry_set_tags (entry, gst_tag_list_new (GST_TAG_TITLE, label, NULL));
  return entry;
}

static GstToc *
read_cues (SNDFILE *file, gint rate)
{
  guint32 count = 0;
  if (!sf_command (file, SFC_GET_CUE_COUNT, &count, sizeof count) || count == 0)
    return NULL;
  /* SF_CUES with as many points as there are. */
  gsize size = offsetof (SF_CUES, cue_points) + count * sizeof (SF_CUE_POINT);
  g_autofree guint8 *cues = g_malloc0 (size);
  if (!sf_command (file, SFC_GET_CUE, cues, (int) size))
    return NULL;
  const SF_CUE_POINT *points = (gpointer) (cues + offsetof (SF_CUES, cue_points));
  GstTocEntry *edition = gst_toc_entry_new (GST_TOC_ENTRY_TYPE_EDITION, "cues");
  for (guint32 i = 0; i < count; i++)
    gst_toc_entry_append_sub_entry (edition, cue_to_entry (&points[i], i + 1, rate));
  GstToc *toc = gst_toc_new (GST_TOC_SCOPE_GLOBAL);
  gst_toc_append_entry (toc, edition);
  return toc;
}

void
read_sndfile_tags (SNDFILE *file, gint rate, gboolean can_seek, Metadata *metadata)
{
  if (can_seek) {
    read_chunks (file, "id3 ", gst_tag_list_from_id3v2_tag, metadata);
    read_chunks (file, "ID3 ", gst_tag_list_from_id3v2_tag, metadata);
    read_chunks (file, "LIST", parse_info_list, metadata);
  }
  read_strings (file, metadata);
  if (!metadata->chapters)
    metadata->chapters = read_cues (file, rate);
}

static GstBuffer *
read_buffer (Span span, gsize size)
{
  gpointer data = g_malloc0 (size);
  input_read (span.input, span.start, data, size);
  return gst_buffer_new_wrapped (data, size);
}

void
read_id3_tags (Span span, Metadata *metadata)
{
  g_autoptr (GstBuffer) header = read_buffer (span, ID3V2_HEADER_BYTES);
  gsize size = gst_tag_get_id3v2_tag_size (header);
  if (size > 0 && size <= MOST_TAG_BYTES) {
    g_autoptr (GstBuffer) data = read_buffer (span, size);
    g_autoptr (GstTagList) tags = gst_tag_list_from_id3v2_tag (data);
    metadata_add_tags (metadata, tags);
  }
  guint8 last[ID3V1_BYTES];
  if (span.end != UNKNOWN_END && span.end - span.start > ID3V1_BYTES &&
      input_read (span.input, span.end - ID3V1_BYTES, last, sizeof last) == sizeof last) {
    g_autoptr (GstTagList) tags = gst_tag_list_new_from_id3v1 (last);
    metadata_add_tags (metadata, tags);
  }
}
