/* The command line. */
#ifndef TOOL_OPTIONS_H
#define TOOL_OPTIONS_H

#include "settings.h"

typedef struct
{
  Settings settings;
  gboolean keep_format;
  gint channel; /* from 1; 0 for all */
  gint track;   /* from 1; 0 if none was named */
  gchar *encoding_name;
  int encoding; /* a subtype of libsndfile; 0 if none was named */
  gchar *pitch;
  gchar *output_dir;
  gboolean no_clobber;
  gboolean quiet;
  gboolean version;
  gchar **files;
} Options;

/* `options` starts as all zeros. */
gboolean options_parse (Options *options, int argc, char **argv, GError **error);
void options_clear (Options *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)

#endif
