#include "console.h"

#include <stdio.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

static gboolean bar_is_shown;

static void
log_unless_warning (const gchar *domain, GLogLevelFlags level, const gchar *text, gpointer data)
{
  if (!(level & G_LOG_LEVEL_WARNING))
    g_log_default_handler (domain, level, text, data);
}

void
console_hide_warnings (void)
{
  if (!g_getenv ("GST_DEBUG"))
    g_log_set_default_handler (log_unless_warning, NULL);
}

void
console_say (const gchar *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree gchar *line = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  for (gchar *c = line; *c; c++)
    if (g_ascii_iscntrl (*c))
      *c = ' ';
  /* Not g_printerr(), which would recode the bytes of file names. */
  fprintf (stderr, "%spdenhance: %s\n", bar_is_shown ? ERASE_LINE : "", line);
  bar_is_shown = FALSE;
}

void
console_show_progress (gdouble seconds, gdouble total_seconds)
{
  static const gchar full[] = "##############################";
  const int width = sizeof full - 1;
  if (!isatty (STDERR_FILENO))
    return;
  fputs (ERASE_LINE, stderr);
  if (total_seconds > 0) {
    gdouble share = MIN (seconds / total_seconds, 1);
    fprintf (stderr, "[%-*.*s] %3.0f %%  ", width, (int) (share * width), full, 100 * share);
  }
  fprintf (stderr, "%.0f s of audio", seconds);
  bar_is_shown = TRUE;
}
