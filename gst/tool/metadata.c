#include "metadata.h"

#include <string.h>

void
metadata_init (Metadata *metadata)
{
  *metadata = (Metadata){.tags = gst_tag_list_new_empty ()};
}

void
metadata_clear (Metadata *metadata)
{
  g_clear_pointer (&metadata->tags, gst_tag_list_unref);
  if (metadata->chapters)
    gst_toc_unref (g_steal_pointer (&metadata->chapters));
}

/* Whether a tag's name, or a free "NAME=value", tells of the input's loudness, length or speakers.
 */
static gboolean
goes_stale (const gchar *text)
{
  static const gchar *const prefixes[] = {
      "replaygain", "r128", "mp3gain", "itunnorm", "itunsmpb", "waveformatextensible", "duration"};
  for (gsize i = 0; i < G_N_ELEMENTS (prefixes); i++)
    if (g_ascii_strncasecmp (text, prefixes[i], strlen (prefixes[i])) == 0)
      return TRUE;
  return FALSE;
}

static gboolean
has_comment (const GstTagList *tags, const gchar *comment)
{
  const gchar *known;
  for (guint i = 0; gst_tag_list_peek_string_index (tags, GST_TAG_EXTENDED_COMMENT, i, &known); i++)
    if (g_str_equal (known, comment))
      return TRUE;
  return FALSE;
}

static void
add_tag (const GstTagList *tags, const gchar *tag, gpointer user_data)
{
  GstTagList *kept = user_data;
  if (goes_stale (tag))
    return;
  gboolean is_free = g_str_equal (tag, GST_TAG_EXTENDED_COMMENT);
  if (!is_free && gst_tag_list_get_tag_size (kept, tag) > 0)
    return;
  for (guint i = 0; i < gst_tag_list_get_tag_size (tags, tag); i++) {
    const GValue *value = gst_tag_list_get_value_index (tags, tag, i);
    const gchar *comment = is_free ? g_value_get_string (value) : NULL;
    if (!comment || !(goes_stale (comment) || has_comment (kept, comment)))
      gst_tag_list_add_value (kept, GST_TAG_MERGE_APPEND, tag, value);
  }
}

void
metadata_add_tags (Metadata *metadata, const GstTagList *tags)
{
  if (tags)
    gst_tag_list_foreach (tags, add_tag, metadata->tags);
}

gchar *
metadata_text (const GstTagList *tags, const gchar *tag)
{
  g_auto (GValue) value = G_VALUE_INIT;
  if (!tags)
    return NULL;
  if (g_str_equal (tag, GST_TAG_DATE_TIME) && gst_tag_list_get_tag_size (tags, tag) == 0)
    tag = GST_TAG_DATE;
  if (g_str_equal (tag, GST_TAG_COMMENT) && gst_tag_list_get_tag_size (tags, tag) == 0)
    tag = GST_TAG_DESCRIPTION;
  if (!gst_tag_list_copy_value (&value, tags, tag))
    return NULL;
  if (G_VALUE_HOLDS_STRING (&value))
    return g_value_dup_string (&value);
  if (G_VALUE_HOLDS (&value, GST_TYPE_DATE_TIME))
    return gst_date_time_to_iso8601_string (g_value_get_boxed (&value));
  return gst_value_serialize (&value);
}
