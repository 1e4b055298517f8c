#include "input/logs/watch.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/os/notify.h"

/* A survey takes a stat of each file. To bound its share of the time, each file adds a millisecond
   to the period. Even after a notice, the next survey waits a millisecond for each
   FILES_A_MILLISECOND files. */
enum { SURVEY_PERIOD = 100, FILES_A_MILLISECOND = 50 };

void watcher_start(struct watcher *watcher, bool uses_notices)
{
    enum { USUAL = 256, MOST = 1 << 24 };
    struct rlimit files;
    watcher->notifier = uses_notices ? notify_open() : -1;
    watcher->descriptors = getrlimit(RLIMIT_NOFILE, &files) ? USUAL
                           : files.rlim_cur < MOST          ? (size_t)files.rlim_cur
                                                            : MOST;
}

void watcher_free(struct watcher *watcher)
{
    if (watcher->notifier >= 0)
        (void)close(watcher->notifier);
    hash_table_free(&watcher->by_subscription);
}

/* A quarter of the descriptors is kept for the files that are being read, and for the survey. */
static bool has_spare_descriptors(const struct watcher *watcher)
{
    return watcher->held < watcher->descriptors - watcher->descriptors / 4 &&
           watcher->descriptors > 64;
}

static void subscribe_directory(void *context, const char *path)
{
    const struct watcher *watcher = context;
    (void)notify_subscribe(watcher->notifier, -1, *path ? path : ".");
}

/* A failure only leaves changes to the next periodic survey. */
static void subscribe_parent(struct watcher *watcher, const char *path)
{
    size_t size = (size_t)(path_base(path) - path);
    uint64_t hash = hash_bytes(path, size) | 1;
    char *directory = *path && hash != watcher->last_directory ? strndup(path, size) : NULL;
    watcher->last_directory = hash;
    if (directory)
        subscribe_directory(watcher, directory);
    free(directory);
}

static bool index_file(struct watcher *watcher, struct log *log, const struct log_file *file)
{
    return file->subscription < 0 ||
           hash_table_put(&watcher->by_subscription, (uint64_t)file->subscription, log);
}

int watcher_hold(struct watcher *watcher, struct log *log, struct log_file *file)
{
    struct file_status status = file->status;
    if (file->fd >= 0)
        return 0;
    if ((file->fd = log_path_open(file->path, &status)) < 0)
        return errno;
    watcher->held++;
    file->active_at = clock_milliseconds();
    if (file->subscription >= 0)
        return 0;
    subscribe_parent(watcher, log->name);
    subscribe_parent(watcher, file->path);
    file->subscription = notify_subscribe(watcher->notifier, file->fd, file->path);
    log->changed = true; /* it may have been written to before that */
    return index_file(watcher, log, file) ? 0 : ENOMEM;
}

static void close_file(struct watcher *watcher, struct log_file *file)
{
    if (file->fd < 0)
        return;
    (void)close(file->fd);
    file->fd = -1;
    watcher->held--;
}

static void unsubscribe(const struct watcher *watcher, struct log_file *file)
{
    notify_unsubscribe(watcher->notifier, file->subscription);
    file->subscription = -1;
}

void watcher_release(struct watcher *watcher, struct log_file *file, bool always)
{
    if (!file->nameless && (always || !has_spare_descriptors(watcher)))
        close_file(watcher, file);
}

static void on_departure(void *context, struct log *log, struct log_file *file, enum departure how)
{
    struct watcher *watcher = context;
    watcher->listener.departs(watcher->listener.context, log, file, how);
    if (how == DEPARTS_TO_LOG)
        return;
    close_file(watcher, file);
    unsubscribe(watcher, file);
}

static bool has_successor(const struct log *log, const struct log_file *file)
{
    for (size_t i = log->files.count; i-- && log->files.items[i] != file;)
        if (log->files.items[i]->status.size || log->files.items[i]->has_grown)
            return true;
    return false;
}

static bool is_quiet(const struct log_file *file)
{
    return clock_milliseconds() >= file->active_at + QUIET_OLD_FILE;
}

bool log_file_has_ended(const struct log *log, const struct log_file *file)
{
    return file->rotated && (is_quiet(file) || has_successor(log, file));
}

/* A file that was moved out of sight may still be the one that is written to. */
static bool may_let_go(const struct log *log, const struct log_file *file)
{
    struct file_status status;
    if (log->has_ended)
        return true;
    if (!file->rotated || !is_quiet(file) || file->changed ||
        (file->rest != REST_NOTHING && !file->finished))
        return false;
    return !file->nameless || file_status_of(file->fd, &status) ||
           (file_is_unchanged(&status, &file->status) &&
            (status.deleted || has_successor(log, file)));
}

/* False if memory ran out. */
static bool tend(struct watcher *watcher, struct log *log, struct log_file *file)
{
    if (file->fd >= 0 && may_let_go(log, file))
        on_departure(watcher, log, file, DEPARTS_FOR_NOW);
    if (log->has_ended)
        return true;
    /* Once it is open, it can be read even if it is deleted while the output is held up. */
    bool wanted = file->changed || (!file->rotated && !file->packing.size);
    if (wanted && has_spare_descriptors(watcher) && watcher_hold(watcher, log, file) == ENOMEM)
        return false;
    log->changed |=
        file->changed || (file->rotated && file->rest != REST_NOTHING && !file->finished);
    if (file->fd >= 0 && file->rotated && !is_quiet(file) &&
        file->active_at + QUIET_OLD_FILE < watcher->latest)
        watcher->latest = file->active_at + QUIET_OLD_FILE;
    return index_file(watcher, log, file);
}

bool watcher_survey(struct watcher *watcher)
{
    struct logs *logs = watcher->logs;
    struct walk walk = {
        .options = logs->options, .enters = subscribe_directory, .context = watcher};
    bool walks = !watcher->walked || logs->options->directories == DIRECTORIES_RECURSE;
    watcher->names_changed = false;
    watcher->last_directory = 0;
    if (!logs_prune(logs) || (walks && !logs_walk(logs, &walk, !watcher->walked)) ||
        !logs_survey(logs, &(struct survey_listener){on_departure, watcher}))
        return false;
    watcher->walked = true;
    uint64_t now = clock_milliseconds();
    size_t count = logs->inputs.count;
    watcher->soonest =
        now + (count + logs->listings.names_read + walk.visits) / FILES_A_MILLISECOND;
    watcher->latest = now + SURVEY_PERIOD + (count > walk.visits ? count : walk.visits);
    hash_table_free(&watcher->by_subscription);
    for (size_t i = 0; i < count; i++) {
        struct log *log = logs->inputs.items[i];
        if (log->error)
            subscribe_parent(watcher, log->name);
        for (size_t k = 0; k < log->files.count; k++)
            if (!tend(watcher, log, log->files.items[k]))
                return false;
    }
    return true;
}

static uint64_t next_survey(const struct watcher *watcher)
{
    return watcher->names_changed && watcher->soonest < watcher->latest ? watcher->soonest
                                                                        : watcher->latest;
}

bool watcher_is_due(const struct watcher *watcher)
{
    return clock_milliseconds() >= next_survey(watcher);
}

static void take_notice(void *context, int subscription)
{
    struct watcher *watcher = context;
    struct log *log = hash_table_get(&watcher->by_subscription, (uint64_t)subscription);
    watcher->names_changed |= subscription == NOTIFY_NAMES;
    if (log)
        log->changed = true;
}

bool watcher_wait(struct watcher *watcher, int milliseconds)
{
    uint64_t now = clock_milliseconds();
    uint64_t due = next_survey(watcher);
    int left = now < due ? (int)(due - now) : 0;
    struct pollfd waits[] = {{.fd = watcher->notifier, .events = POLLIN}, {.fd = watcher->output}};
    if (poll(waits, 2, left < milliseconds ? left : milliseconds) > 0 && waits[0].revents)
        notify_read(watcher->notifier, take_notice, watcher);
    return !waits[1].revents;
}
