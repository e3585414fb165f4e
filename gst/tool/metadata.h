/* What a file says about its audio, on its way from the input to the output. */
#ifndef TOOL_METADATA_H
#define TOOL_METADATA_H

#include <gst/gst.h>

typedef struct
{
  GstTagList *tags;
  GstToc *chapters; /* or cue points; NULL if there are none */
} Metadata;

void metadata_init (Metadata *metadata);
void metadata_clear (Metadata *metadata);

/* Adds the tags that are new, except those that enhancing makes untrue. `tags` may be NULL. */
void metadata_add_tags (Metadata *metadata, const GstTagList *tags);

/* The value of `tag` as text, or NULL. `tags` may be NULL. */
gchar *metadata_text (const GstTagList *tags, const gchar *tag);

#endif
