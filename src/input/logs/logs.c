#include "input/logs/logs.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Where the working directory has no path, relative ones are stored as if it were the root. */
bool logs_start(struct logs *logs)
{
    char *path = realpath(".", NULL);
    if (!path && errno == ENOMEM)
        return false;
    logs->directory = path_join(path ? path : "", path && path[1] ? strlen(path) : 0, "/");
    free(path);
    return logs->directory;
}

void log_file_free(struct log_file *file)
{
    if (file->fd >= 0)
        (void)close(file->fd);
    free(file->path);
    free(file);
}

static void free_log(struct log *log)
{
    for (size_t i = 0; i < log->files.count; i++)
        log_file_free(log->files.items[i]);
    free(log->files.items);
    free(log->entry.path.items);
    free(log->name);
    free(log);
}

void logs_free(struct logs *logs)
{
    for (size_t i = 0; i < logs->all.count; i++)
        free_log(logs->all.items[i]);
    free(logs->all.items);
    free(logs->inputs.items);
    hash_table_free(&logs->by_name);
    listings_free(&logs->listings);
    free(logs->directory);
    free(logs->ignored[0]);
    free(logs->ignored[1]);
}

/* Of an operand that is given twice, the first counts. */
static bool index_log(struct logs *logs, struct log *log)
{
    uint64_t key = hash_string(log->name);
    return hash_table_get(&logs->by_name, key) || hash_table_put(&logs->by_name, key, log);
}

struct log *logs_add(struct logs *logs, char *name)
{
    struct log *log = name ? calloc(1, sizeof *log) : NULL;
    if (!log || !VECTOR_PUSH(&logs->all, log)) {
        free(log);
        free(name);
        return NULL;
    }
    log->name = name;
    return index_log(logs, log) ? log : NULL;
}

/* Compares the files, and not their paths, which a link can spell in many ways. */
static bool is_ignored(const struct logs *logs, const char *name)
{
    struct file_status own, other;
    for (size_t i = 0; i < 2 && logs->ignored[i]; i++)
        if (!strcmp(path_base(name), path_base(logs->ignored[i])) &&
            !file_status_at(name, true, &own) && !file_status_at(logs->ignored[i], true, &other) &&
            file_is_same(&own, &other))
            return true;
    return false;
}

/* Takes the path of `entry` if it makes an input of it. */
static bool add_input(struct logs *logs, struct entry *entry, bool first)
{
    char *name = entry->kind == ENTRY_STDIN
                     ? strdup("")
                     : path_rebase(entry->path.items, logs->directory, logs->directory);
    if (!name)
        return false;
    struct log *log = hash_table_get(&logs->by_name, hash_string(name));
    bool unwanted = (log && log_is_input(log) && !first) || is_ignored(logs, name);
    if (unwanted || (log && !log_is_input(log)))
        free(name);
    else
        log = logs_add(logs, name);
    if (unwanted || !log || !VECTOR_PUSH(&logs->inputs, log))
        return unwanted;
    free(log->entry.path.items);
    log->has_ended = false;
    log->entry = *entry;
    *entry = (struct entry){0};
    return true;
}

bool logs_walk(struct logs *logs, struct walk *walk, bool first)
{
    struct entry entry = {0};
    enum walk_result result;
    while ((result = walk_next(walk, &entry)) == WALK_ENTRY && add_input(logs, &entry, first))
        continue;
    free(entry.path.items);
    walk_free(walk);
    return result == WALK_END;
}

bool logs_prune(struct logs *logs)
{
    size_t kept = 0;
    for (size_t i = 0; i < logs->inputs.count; i++)
        if (log_is_input(logs->inputs.items[i]))
            logs->inputs.items[kept++] = logs->inputs.items[i];
    logs->inputs.count = kept;
    kept = 0;
    for (size_t i = 0; i < logs->all.count; i++) {
        struct log *log = logs->all.items[i];
        if (log_is_input(log) || log->files.count)
            logs->all.items[kept++] = log;
        else
            free_log(log);
    }
    if (kept == logs->all.count)
        return true;
    logs->all.count = kept;
    hash_table_free(&logs->by_name);
    for (size_t i = 0; i < kept; i++)
        if (!index_log(logs, logs->all.items[i]))
            return false;
    return true;
}

struct log_file *log_add_file(struct log *log, const struct log_file *model)
{
    struct log_file *file = model->path ? malloc(sizeof *file) : NULL;
    if (!file || !VECTOR_PUSH(&log->files, file)) {
        free(file);
        free(model->path);
        return NULL;
    }
    *file = *model;
    file->fd = file->subscription = -1;
    return file;
}

enum likeness log_file_refresh_packing(struct log_file *file, int fd,
                                       const struct file_status *status)
{
    struct fingerprint packing;
    if (!file->packing.size)
        return TEXT_EQUAL;
    enum likeness likeness = fingerprint_take(fd, false, status->size, &packing);
    if (likeness >= TEXT_EQUAL &&
        (likeness = fingerprint_compare(fd, false, &file->packing)) >= TEXT_EQUAL) {
        file->packing = packing;
        file->status = *status;
        file->rest = REST_LINES;
    }
    return likeness;
}

static int open_path(const char *path)
{
    /* The file may have been replaced by a FIFO. */
    return *path ? deep_path_open(path, strlen(path), (struct file_id){0},
                                  O_RDONLY | O_NOCTTY | O_NONBLOCK)
                 : dup(STDIN_FILENO);
}

int log_path_status(const char *path, bool follows_link, struct file_status *status)
{
    int error = *path ? file_status_at(path, follows_link, status) : ENAMETOOLONG;
    if (error != ENAMETOOLONG)
        return error;
    int fd = open_path(path);
    if (fd < 0)
        return errno;
    error = file_status_of(fd, status);
    (void)close(fd);
    return error;
}

int log_path_open(const char *path, struct file_status *status)
{
    struct file_status now;
    int fd = open_path(path);
    if (fd < 0)
        return -1;
    int error = file_status_of(fd, &now);
    if (!error && file_is_same(&now, status) && S_ISREG(now.mode)) {
        *status = now;
        return fd;
    }
    (void)close(fd);
    errno = error ? error : ENOENT;
    return -1;
}
