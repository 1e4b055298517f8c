/* Notices from the kernel that a file has changed: Linux's inotify. In the fallback, notify_open
   fails, and the caller has to poll. The other calls accept a `notifier` of -1. */
#ifndef BSGREP_BASE_OS_NOTIFY_H
#define BSGREP_BASE_OS_NOTIFY_H

/* In place of a subscription: a name in some directory has changed, or notices were lost. */
enum { NOTIFY_NAMES = -1 };

/* A descriptor to poll and to close, or -1. */
int notify_open(void);

/* Subscribes to writes to the file `fd`, whose path may be NULL. With an `fd` of -1, subscribes to
   the names in the directory `path`. Returns a number that is the same for the same file, or -1. */
int notify_subscribe(int notifier, int fd, const char *path);
void notify_unsubscribe(int notifier, int subscription);

/* Calls `take` for notices that are waiting. */
void notify_read(int notifier, void (*take)(void *context, int subscription), void *context);

#endif
