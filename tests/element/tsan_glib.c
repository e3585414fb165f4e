/* Tells ThreadSanitizer about GMutex, whose futexes it cannot see. Linked in TSan builds only. */
#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

typedef void (*mutex_function)(GMutex *);

__attribute__((no_sanitize("thread"))) static void call_glib(mutex_function *cached,
                                                             const char *name, GMutex *mutex)
{
    if (!*cached)
        *cached = (mutex_function)dlsym(RTLD_NEXT, name);
    (*cached)(mutex);
}

void g_mutex_lock(GMutex *mutex)
{
    static mutex_function real;
    call_glib(&real, "g_mutex_lock", mutex);
    __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex *mutex)
{
    static mutex_function real;
    __tsan_release(mutex);
    call_glib(&real, "g_mutex_unlock", mutex);
}
