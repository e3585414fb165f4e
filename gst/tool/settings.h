/* The values of --set, under the names and in the syntax of the elements' properties. */
#ifndef TOOL_SETTINGS_H
#define TOOL_SETTINGS_H

#include <glib.h>
#include <pdenhance.h>

typedef struct
{
  pde_config *values; /* at any rate */
  gboolean post_messages;
} Settings;

/* With the defaults of pdenhance, or of pdenhancewide. */
void settings_init (Settings *settings, gboolean wide);
void settings_clear (Settings *settings);

/* The error says what `name` takes. */
gboolean settings_set (Settings *settings, const gchar *name, const gchar *text, GError **error);

/* Whether the values go together. */
gboolean settings_check (const Settings *settings, GError **error);

/* `rate` is one that the core takes. */
pde_config *settings_make_config (const Settings *settings, gint rate);

/* A line for each property. */
gchar *settings_describe (void);

#endif
