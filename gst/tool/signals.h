/* Removes unfinished files when a signal ends the program. */
#ifndef TOOL_SIGNALS_H
#define TOOL_SIGNALS_H

#include <glib.h>

/* Call it before there is any other thread. */
void signals_init (void);

/* As g_mkstemp_full(), but a signal removes the file until signals_release() is given `path`. */
int signals_make_temporary (gchar *path, int mode);
void signals_release (const gchar *path);

#endif
