/* Messages and the progress bar, on standard error. Any thread may call these. */
#ifndef TOOL_CONSOLE_H
#define TOOL_CONSOLE_H

#include <glib.h>

/* Call it before any file is opened. */
void console_init (void);

void console_set_quiet (gboolean quiet);

/* Each prints one line, whatever characters a file name brings into it. Only errors are printed
 * when the console is quiet. */
void console_error (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
void console_say (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* Whether the bar is due to be drawn again, which it only ever is on a terminal. */
gboolean console_wants_progress (void);

/* `share` is negative if unknown. */
void console_show_progress (gdouble share, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

#endif
