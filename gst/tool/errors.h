/* The tool's GError domain. Every message is one line that names the cause. */
#ifndef TOOL_ERRORS_H
#define TOOL_ERRORS_H

#include <glib.h>

#define TOOL_ERROR g_quark_from_static_string ("pdenhance-tool-error")

/* Sets `error` from a printf format, and is FALSE. */
#define FAIL(error, ...) (g_set_error (error, TOOL_ERROR, 0, __VA_ARGS__), FALSE)

#endif
