#include "tagwriter.h"

#include <string.h>

static const struct
{
  const gchar *tag;
  const gchar *riff;
  const gchar *id3;
} text_tags[] = {
    {GST_TAG_TITLE, "INAM", "TIT2"},
    {GST_TAG_ARTIST, "IART", "TPE1"},
    {GST_TAG_ALBUM, "IPRD", "TALB"},
    {GST_TAG_COMMENT, "ICMT", "COMM"},
    {GST_TAG_COPYRIGHT, "ICOP", "TCOP"},
    {GST_TAG_DATE_TIME, "ICRD", "TDRC"},
    {GST_TAG_GENRE, "IGNR", "TCON"},
    {GST_TAG_TRACK_NUMBER, "ITRK", "TRCK"},
    {GST_TAG_ENCODER, "ISFT", NULL},
    {GST_TAG_KEYWORDS, "IKEY", NULL},
    {GST_TAG_LOCATION, "IARL", NULL},
    {GST_TAG_ALBUM_ARTIST, NULL, "TPE2"},
    {GST_TAG_COMPOSER, NULL, "TCOM"},
};

static void
append_text (GByteArray *bytes, const gchar *text)
{
  g_byte_array_append (bytes, (const guint8 *) text, (guint) strlen (text));
}

static void
append_le32 (GByteArray *bytes, guint32 number)
{
  number = GUINT32_TO_LE (number);
  g_byte_array_append (bytes, (const guint8 *) &number, sizeof number);
}

/* RIFF */

static void
append_chunk (GByteArray *bytes, const gchar *id, gconstpointer data, gsize size)
{
  append_text (bytes, id);
  append_le32 (bytes, (guint32) size);
  g_byte_array_append (bytes, data, (guint) size);
  g_byte_array_append (bytes, (const guint8 *) "", size % 2);
}

static void
append_list (GByteArray *bytes, const gchar *type, GByteArray *chunks)
{
  if (chunks->len == 0)
    return;
  g_byte_array_prepend (chunks, (const guint8 *) type, 4);
  append_chunk (bytes, "LIST", chunks->data, chunks->len);
}

static void
append_label (GByteArray *labels, guint32 cue, GstTocEntry *entry)
{
  g_autofree gchar *title = metadata_text (gst_toc_entry_get_tags (entry), GST_TAG_TITLE);
  if (!title)
    return;
  g_autoptr (GByteArray) label = g_byte_array_new ();
  append_le32 (label, cue);
  g_byte_array_append (label, (const guint8 *) title, (guint) strlen (title) + 1);
  append_chunk (labels, "labl", label->data, label->len);
}

static void
append_cues (GByteArray *bytes, const GstToc *chapters, gint rate)
{
  GList *entries = gst_toc_get_entries (chapters);
  if (entries && gst_toc_entry_is_alternative (entries->data))
    entries = gst_toc_entry_get_sub_entries (entries->data);
  if (!entries)
    return;
  g_autoptr (GByteArray) cues = g_byte_array_new ();
  g_autoptr (GByteArray) labels = g_byte_array_new ();
  append_le32 (cues, g_list_length (entries));
  for (guint32 cue = 1; entries; entries = entries->next, cue++) {
    gint64 start = 0;
    gst_toc_entry_get_start_stop_times (entries->data, &start, NULL);
    guint32 frame = (guint32) gst_util_uint64_scale_round (MAX (start, 0), rate, GST_SECOND);
    append_le32 (cues, cue);
    append_le32 (cues, frame);
    append_text (cues, "data");
    append_le32 (cues, 0); /* the chunk's start, and the block's */
    append_le32 (cues, 0);
    append_le32 (cues, frame);
    append_label (labels, cue, entries->data);
  }
  append_chunk (bytes, "cue ", cues->data, cues->len);
  append_list (bytes, "adtl", labels);
}

void
write_riff_tags (Output *output, const Metadata *metadata, gint rate)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  g_autoptr (GByteArray) info = g_byte_array_new ();
  if (metadata->chapters)
    append_cues (bytes, metadata->chapters, rate);
  for (gsize i = 0; i < G_N_ELEMENTS (text_tags); i++) {
    g_autofree gchar *text = metadata_text (metadata->tags, text_tags[i].tag);
    if (text && text_tags[i].riff)
      append_chunk (info, text_tags[i].riff, text, strlen (text) + 1);
  }
  append_list (bytes, "INFO", info);
  output_write (output, bytes->data, bytes->len);
}

/* ID3v2.4 */

static void
append_id3_size (GByteArray *bytes, gsize size)
{
  for (int shift = 21; shift >= 0; shift -= 7)
    g_byte_array_append (bytes, &(guint8){size >> shift & 0x7f}, 1);
}

static void
append_frame (GByteArray *bytes, const gchar *id, const gchar *text)
{
  /* UTF-8; then a comment has a language, and an empty description. */
  static const guint8 lead[] = {3, 'u', 'n', 'd', 0};
  static const guint8 flags[2] = {0};
  guint lead_size = g_str_equal (id, "COMM") ? sizeof lead : 1;
  append_text (bytes, id);
  append_id3_size (bytes, lead_size + strlen (text));
  g_byte_array_append (bytes, flags, sizeof flags);
  g_byte_array_append (bytes, lead, lead_size);
  append_text (bytes, text);
}

void
write_id3_tag (Output *output, const Metadata *metadata)
{
  static const guint8 start[] = {'I', 'D', '3', 4, 0, 0};
  g_autoptr (GByteArray) frames = g_byte_array_new ();
  for (gsize i = 0; i < G_N_ELEMENTS (text_tags); i++) {
    g_autofree gchar *text = metadata_text (metadata->tags, text_tags[i].tag);
    if (text && text_tags[i].id3)
      append_frame (frames, text_tags[i].id3, text);
  }
  if (frames->len == 0)
    return;
  g_autoptr (GByteArray) header = g_byte_array_append (g_byte_array_new (), start, sizeof start);
  append_id3_size (header, frames->len);
  output_write (output, header->data, header->len);
  output_write (output, frames->data, frames->len);
}
