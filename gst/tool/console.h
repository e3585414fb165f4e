/* Messages and the progress bar, on standard error. */
#ifndef TOOL_CONSOLE_H
#define TOOL_CONSOLE_H

#include <glib.h>

/* Plugins warn about odd input that the tool handles. GST_DEBUG brings their warnings back. */
void console_hide_warnings (void);

/* Prints one line, whatever characters a file name brings into it. */
void console_say (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* Draws only on a terminal. `total_seconds` is 0 if unknown. */
void console_show_progress (gdouble seconds, gdouble total_seconds);

#endif
