#include "input/watch.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/os/notify.h"

/* Milliseconds between sweeps, which stat every name. Each name adds one, to bound the cost. */
enum { SWEEP_PERIOD = 100 };

void watcher_start(struct watcher *watcher, bool uses_notices)
{
    watcher->notifier = uses_notices ? notify_open() : -1;
}

void watcher_free(struct watcher *watcher)
{
    if (watcher->notifier >= 0)
        (void)close(watcher->notifier);
    free(watcher->watches.items);
}

static bool has_name(const struct watch *watch)
{
    return watch->entry->kind != ENTRY_STDIN;
}

static const char *base_name(const struct watch *watch)
{
    const char *slash = strrchr(watch->entry->path.items, '/');
    return slash ? slash + 1 : watch->entry->path.items;
}

static void subscribe_directory(const struct watcher *watcher, struct watch *watch)
{
    const char *path = watch->entry->path.items;
    char *directory = strndup(path, (size_t)(base_name(watch) - path));
    if (directory)
        watch->directory_subscription =
            notify_subscribe(watcher->notifier, -1, *directory ? directory : ".");
    free(directory);
}

/* Two names may share a file, and so a subscription. */
static void unsubscribe(const struct watcher *watcher, const struct generation *file)
{
    for (size_t i = 0; i < watcher->watches.count; i++)
        for (size_t k = 0; k < watcher->watches.items[i]->files.count; k++) {
            const struct generation *other = &watcher->watches.items[i]->files.items[k];
            if (other != file && other->subscription == file->subscription)
                return;
        }
    notify_unsubscribe(watcher->notifier, file->subscription);
}

bool watcher_add(struct watcher *watcher, struct watch *watch)
{
    watch->changed = watch->renamed = true;
    watch->directory_subscription = -1;
    return VECTOR_PUSH(&watcher->watches, watch);
}

void watcher_remove(struct watcher *watcher, struct watch *watch)
{
    while (watch->files.count)
        watch_move_on(watcher, watch, false);
    free(watch->files.items);
    for (size_t i = 0; i < watcher->watches.count; i++)
        if (watcher->watches.items[i] == watch)
            watcher->watches.items[i] = watcher->watches.items[--watcher->watches.count];
}

static bool is_latest(const struct watch *watch, const struct stat *status)
{
    const struct generation *files = watch->files.items;
    size_t count = watch->files.count;
    return count && files[count - 1].inode == status->st_ino &&
           files[count - 1].device == status->st_dev;
}

int watch_check_name(struct watcher *watcher, struct watch *watch)
{
    struct stat status;
    watch->renamed = false;
    if (has_name(watch))
        subscribe_directory(watcher, watch);
    if (has_name(watch) ? !stat(watch->entry->path.items, &status) && is_latest(watch, &status)
                        : watch->files.count > 0)
        return 0;
    struct entry by_name = *watch->entry;
    by_name.parent = (struct file_id){0}; /* the directory may have been replaced too */
    int fd = has_name(watch) ? entry_open(&by_name, watcher->options, O_NONBLOCK) : STDIN_FILENO;
    if (fd < 0)
        return errno;
    int failure = fstat(fd, &status)         ? errno
                  : S_ISDIR(status.st_mode)  ? EISDIR
                  : !S_ISREG(status.st_mode) ? ESPIPE
                                             : 0;
    bool is_new = !failure && !is_latest(watch, &status);
    if (is_new) {
        int subscription = notify_subscribe(watcher->notifier, fd,
                                            has_name(watch) ? watch->entry->path.items : NULL);
        if (!VECTOR_PUSH(&watch->files,
                         (struct generation){fd, subscription, status.st_dev, status.st_ino}))
            failure = ENOMEM;
    }
    if ((failure || !is_new) && has_name(watch))
        (void)close(fd);
    return failure;
}

static size_t sample_size(const struct watch *watch)
{
    return watch->position < WATCH_SAMPLE ? (size_t)watch->position : WATCH_SAMPLE;
}

static bool read_sample(const struct watch *watch, uint8_t *to)
{
    size_t size = sample_size(watch);
    return pread(watch->files.items[0].fd, to, size, watch->position - (off_t)size) ==
           (ssize_t)size;
}

/* Compares the last bytes read, because a truncated file may have grown past its old size. */
enum watch_state watch_check_file(struct watch *watch)
{
    uint8_t sample[WATCH_SAMPLE];
    (void)fstat(watch->files.items[0].fd, &watch->seen);
    if (watch->position &&
        (!read_sample(watch, sample) || memcmp(sample, watch->sample, sample_size(watch))))
        return WATCH_TRUNCATED;
    struct stat next;
    bool replaced =
        watch->files.count > 2 ||
        (watch->files.count == 2 && !fstat(watch->files.items[1].fd, &next) && next.st_size);
    return replaced ? WATCH_REPLACED : WATCH_GOES_ON;
}

void watch_keep_position(struct watch *watch)
{
    off_t position = lseek(watch->files.items[0].fd, 0, SEEK_CUR);
    if (position < 0 || position == watch->position)
        return;
    watch->position = position;
    if (!read_sample(watch, watch->sample))
        memset(watch->sample, 0xFF, sizeof watch->sample); /* just truncated: fail the next check */
}

void watch_move_on(struct watcher *watcher, struct watch *watch, bool same_file)
{
    watch->position = 0;
    watch->changed = true;
    if (same_file) {
        (void)lseek(watch->files.items[0].fd, 0, SEEK_SET);
        return;
    }
    unsubscribe(watcher, watch->files.items);
    if (has_name(watch))
        (void)close(watch->files.items[0].fd);
    memmove(watch->files.items, watch->files.items + 1,
            --watch->files.count * sizeof(struct generation));
}

static void take_notice(void *context, struct notice notice)
{
    const struct watcher *watcher = context;
    for (size_t i = 0; i < watcher->watches.count; i++) {
        struct watch *watch = watcher->watches.items[i];
        watch->renamed |= notice.overflow ||
                          (notice.name && notice.subscription == watch->directory_subscription &&
                           !strcmp(notice.name, base_name(watch)));
        watch->changed |= watch->renamed;
        for (size_t k = 0; k < watch->files.count; k++)
            watch->changed |= notice.subscription == watch->files.items[k].subscription;
    }
}

/* Looks for changes that no notice reported. It takes one stat, and an fstat if the name is gone.
 */
static void sweep(struct watch *watch)
{
    struct stat status;
    bool named = has_name(watch) && !stat(watch->entry->path.items, &status);
    watch->renamed |= named && !is_latest(watch, &status);
    watch->changed |= watch->renamed || watch->files.count > 1;
    if (watch->changed || !watch->files.count ||
        (!named && fstat(watch->files.items[0].fd, &status)))
        return;
    watch->changed = status.st_size != watch->seen.st_size ||
                     status.st_mtim.tv_sec != watch->seen.st_mtim.tv_sec ||
                     status.st_mtim.tv_nsec != watch->seen.st_mtim.tv_nsec;
}

bool watcher_wait(struct watcher *watcher, int milliseconds)
{
    uint64_t now = clock_milliseconds();
    int left = now < watcher->next_sweep ? (int)(watcher->next_sweep - now) : 0;
    struct pollfd waits[] = {{.fd = watcher->notifier, .events = POLLIN}, {.fd = watcher->output}};
    if (poll(waits, 2, left < milliseconds ? left : milliseconds) > 0 && waits[0].revents)
        notify_read(watcher->notifier, take_notice, watcher);
    now = clock_milliseconds();
    if (now >= watcher->next_sweep) {
        for (size_t i = 0; i < watcher->watches.count; i++)
            sweep(watcher->watches.items[i]);
        watcher->next_sweep = now + SWEEP_PERIOD + watcher->watches.count;
    }
    return !waits[1].revents;
}
