#include "signals.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

static sigset_t fatal;
static GMutex lock;
static GSList *unfinished;

/* A thread, as a handler could not take the lock. */
static gpointer
wait_for_signal (gpointer data G_GNUC_UNUSED)
{
  int number;
  if (sigwait (&fatal, &number) != 0)
    return NULL;
  g_mutex_lock (&lock); /* for good, so that no file is begun from here on */
  for (const GSList *path = unfinished; path; path = path->next)
    unlink (path->data);
  pthread_sigmask (SIG_UNBLOCK, &fatal, NULL);
  raise (number);
  return NULL;
}

void
signals_init (void)
{
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
  sigemptyset (&fatal);
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++) {
    struct sigaction inherited;
    /* nohup and a shell's background jobs ask for some to be ignored. */
    if (sigaction (numbers[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
      sigaddset (&fatal, numbers[i]);
  }
  pthread_sigmask (SIG_BLOCK, &fatal, NULL);
  g_thread_unref (g_thread_new ("signals", wait_for_signal, NULL));
  /* These then show as failed writes, with a message. */
  signal (SIGPIPE, SIG_IGN);
  signal (SIGXFSZ, SIG_IGN);
}

int
signals_make_temporary (gchar *path, int mode)
{
  g_autoptr (GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new (&lock);
  unfinished = g_slist_prepend (unfinished, path);
  return g_mkstemp_full (path, O_WRONLY | O_CLOEXEC, mode);
}

void
signals_release (const gchar *path)
{
  g_autoptr (GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new (&lock);
  unfinished = g_slist_remove (unfinished, path);
}
