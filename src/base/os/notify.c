#include "base/os/notify.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" /* in the fallbacks */

#ifdef HAVE_LINUX
#include <stdalign.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <unistd.h>

int notify_open(void)
{
    return inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
}

int notify_subscribe(int notifier, int fd, const char *path)
{
    if (notifier < 0)
        return -1;
    if (fd < 0)
        return inotify_add_watch(notifier, path, IN_CREATE | IN_DELETE | IN_MOVE | IN_ONLYDIR);
    /* `path` is the second choice, because it may already name another file. */
    char link[sizeof "/proc/self/fd/" + 3 * sizeof fd];
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    int subscription = inotify_add_watch(notifier, link, IN_MODIFY);
    return subscription < 0 && path ? inotify_add_watch(notifier, path, IN_MODIFY) : subscription;
}

void notify_unsubscribe(int notifier, int subscription)
{
    if (subscription >= 0)
        (void)inotify_rm_watch(notifier, subscription);
}

void notify_read(int notifier, void (*take)(void *context, int subscription), void *context)
{
    alignas(struct inotify_event) char events[16 << 10];
    ssize_t size = read(notifier, events, sizeof events);
    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(void *)(events + at);
        take(context, event->len || event->mask & IN_Q_OVERFLOW ? NOTIFY_NAMES : event->wd);
        at += (ssize_t)(sizeof *event + event->len);
    }
}
#else
int notify_open(void)
{
    return -1;
}

int notify_subscribe(int notifier, int fd, const char *path)
{
    return -1;
}

void notify_unsubscribe(int notifier, int subscription)
{
}

void notify_read(int notifier, void (*take)(void *context, int subscription), void *context)
{
}
#endif
