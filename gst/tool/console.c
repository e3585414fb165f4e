#include "console.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"
#define PROGRESS_INTERVAL (100 * G_TIME_SPAN_MILLISECOND)
#define USUAL_COLUMNS 80
#define SHORTEST_BAR 5

static gboolean is_quiet;
static gboolean is_terminal;

static GMutex lock;
static gboolean bar_is_shown;
static gint64 bar_is_due;

static void
log_unless_warning (const gchar *domain, GLogLevelFlags level, const gchar *text, gpointer data)
{
  if (!(level & G_LOG_LEVEL_WARNING))
    g_log_default_handler (domain, level, text, data);
}

void
console_init (void)
{
  /* A closed descriptor would go to the next file opened, and that would get the messages. Each
   * is filled the wrong way round, so that using it still fails. */
  for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
    if (fcntl (fd, F_GETFD) < 0)
      open ("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  is_terminal = isatty (STDERR_FILENO);
  /* Plugins warn about odd input that the tool handles. */
  if (!g_getenv ("GST_DEBUG"))
    g_log_set_default_handler (log_unless_warning, NULL);
}

void
console_set_quiet (gboolean quiet)
{
  is_quiet = quiet;
}

static void G_GNUC_PRINTF (1, 0) print_line (const gchar *format, va_list arguments)
{
  g_autofree gchar *line = g_strdup_vprintf (format, arguments);
  for (gchar *c = line; *c; c++)
    if (g_ascii_iscntrl (*c))
      *c = ' ';
  g_mutex_lock (&lock);
  /* Not g_printerr(), which would recode the bytes of file names. */
  fprintf (stderr, "%spdenhance: %s\n", bar_is_shown ? ERASE_LINE : "", line);
  bar_is_shown = FALSE;
  bar_is_due = 0;
  g_mutex_unlock (&lock);
}

void
console_error (const gchar *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  print_line (format, arguments);
  va_end (arguments);
}

void
console_say (const gchar *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  if (!is_quiet)
    print_line (format, arguments);
  va_end (arguments);
}

gboolean
console_wants_progress (void)
{
  if (is_quiet || !is_terminal)
    return FALSE;
  gint64 now = g_get_monotonic_time ();
  g_mutex_lock (&lock);
  gboolean is_due = now >= bar_is_due;
  if (is_due)
    bar_is_due = now + PROGRESS_INTERVAL;
  g_mutex_unlock (&lock);
  return is_due;
}

/* One less than the width, as a line that wraps cannot be erased. */
static int
usable_columns (void)
{
  struct winsize size = {0};
  ioctl (STDERR_FILENO, TIOCGWINSZ, &size);
  return (size.ws_col > 0 ? size.ws_col : USUAL_COLUMNS) - 1;
}

void
console_show_progress (gdouble share, const gchar *format, ...)
{
  static const gchar full[] = "##############################";
  va_list arguments;
  va_start (arguments, format);
  g_autofree gchar *detail = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  int columns = usable_columns ();
  g_autoptr (GString) line = g_string_new (NULL);
  if (share >= 0) {
    share = MIN (share, 1);
    int room = columns - (int) (strlen ("[] 100 %  ") + strlen (detail));
    int width = MIN (room, (int) strlen (full));
    if (width >= SHORTEST_BAR)
      g_string_append_printf (line, "[%-*.*s] ", width, (int) (share * width), full);
    g_string_append_printf (line, "%3.0f %%  ", 100 * share);
  }
  g_string_append (line, detail);
  g_mutex_lock (&lock);
  fprintf (stderr, ERASE_LINE "%.*s", columns, line->str);
  bar_is_shown = TRUE;
  g_mutex_unlock (&lock);
}
