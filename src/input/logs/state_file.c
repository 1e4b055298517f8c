#include "input/logs/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFT_ENDING ".bsgrep-draft"

static bool fail(struct error *error, const char *doing, int cause)
{
    if (cause == EAGAIN)
        return error_set(error, "the state file is in use by another run");
    return error_set(error, "cannot %s the state file: %s", doing,
                     cause == ESPIPE ? "not a regular file" : strerror(cause));
}

/* As open. If standard output or error is closed, the file must not get its number, or it would
   swallow what is written there. */
static int open_above_stderr(const char *path, int flags)
{
    int fd = open(path, flags, 0666);
    if (fd < 0 || fd > STDERR_FILENO)
        return fd;
    int moved = fcntl(fd, F_DUPFD, STDERR_FILENO + 1);
    int cause = errno;
    (void)close(fd);
    errno = cause;
    return moved;
}

/* Opens and locks the file that has `path`. Returns 0 or an errno. */
static int open_locked(const char *path, int flags, bool waits, int *fd)
{
    struct file_status own, named;
    /* Whoever had the lock may have renamed or removed the file meanwhile. */
    for (;;) {
        *fd = open_above_stderr(path, flags | O_RDWR | O_NOCTTY | O_NOFOLLOW | O_NONBLOCK);
        if (*fd < 0)
            return errno;
        int cause = file_status_of(*fd, &own);
        cause = cause ? cause : !S_ISREG(own.mode) ? ESPIPE : file_lock(*fd, waits);
        int missing = cause ? 0 : file_status_at(path, false, &named);
        if (!cause && !missing && file_is_same(&own, &named))
            return 0;
        (void)close(*fd);
        *fd = -1;
        if (cause || (missing && missing != ENOENT))
            return cause ? cause : missing;
    }
}

static void drop_draft(struct state_file *state)
{
    if (state->draft < 0)
        return;
    (void)unlink(state->draft_path);
    (void)close(state->draft);
    state->draft = -1;
}

/* A link to STATE stays a link. Returns 0 or an errno. */
static int find_paths(struct state_file *state, const char *path)
{
    char *real = realpath(path, NULL);
    if (!real && errno != ENOENT)
        return errno;
    path = real ? real : path;
    const char *name = path_base(path);
    char *given = path_join(path, (size_t)(name - path), ".");
    char *directory = given && *name ? realpath(given, NULL) : NULL;
    int cause = directory || !given ? ENOMEM : *name ? errno : ENOENT;
    if (directory &&
        (state->directory = path_join(directory, directory[1] ? strlen(directory) : 0, "/")) &&
        (state->path = path_join(state->directory, strlen(state->directory), name)))
        state->draft_path = path_join(state->path, strlen(state->path), DRAFT_ENDING);
    free(real);
    free(given);
    free(directory);
    return state->draft_path ? 0 : cause;
}

/* STATE may name a large file by mistake, so reading stops if the first bytes are wrong. */
static bool load(const struct state_file *state, struct logs *logs, struct error *error)
{
    enum { PART = 4 << 10, MAGIC_SIZE = sizeof STATE_MAGIC - 1 };
    VECTOR(char) text = {0};
    int cause = 0;
    for (ssize_t count = 1; count && !cause;) {
        if (text.count >= MAGIC_SIZE && memcmp(text.items, STATE_MAGIC, MAGIC_SIZE))
            break;
        if (!VECTOR_RESERVE(&text, text.count + PART))
            cause = ENOMEM;
        else if ((count = read(state->fd, text.items + text.count, text.capacity - text.count)) >=
                 0)
            text.count += (size_t)count;
        else if (errno != EINTR)
            cause = errno;
    }
    bool loaded = cause ? fail(error, "read", cause)
                        : state_parse(logs, state->directory, text.items, text.count, error);
    free(text.items);
    return loaded;
}

bool state_file_open(struct state_file *state, const char *path, struct logs *logs,
                     struct error *error)
{
    *state = (struct state_file){.fd = -1, .draft = -1};
    struct file_status status;
    /* No device is opened, and no draft is made beside one. */
    int cause = file_status_at(path, true, &status);
    if (!cause && !S_ISREG(status.mode))
        return fail(error, "open", ESPIPE);
    if ((cause = find_paths(state, path)))
        return fail(error, "open", cause);
    if ((cause = open_locked(state->draft_path, O_CREAT, false, &state->draft)))
        return fail(error, "write beside", cause);
    cause = open_locked(state->path, 0, false, &state->fd);
    if (cause && cause != ENOENT)
        return fail(error, "open", cause);
    if (!(logs->ignored[0] = strdup(state->path)) ||
        !(logs->ignored[1] = strdup(state->draft_path)))
        return error_no_memory(error);
    if (cause)
        return true;
    drop_draft(state);
    return load(state, logs, error);
}

/* These two return 0 or an errno. */

static int write_draft(const struct state_file *state, const char *text, size_t size)
{
    struct stat old;
    if (ftruncate(state->draft, 0) || lseek(state->draft, 0, SEEK_SET) < 0)
        return errno;
    /* Only root can keep the owner, and some file systems have no modes. */
    if (state_file_exists(state) && !fstat(state->fd, &old)) {
        (void)!fchown(state->draft, old.st_uid, old.st_gid);
        (void)fchmod(state->draft, old.st_mode & 0777);
    }
    while (size) {
        ssize_t count = write(state->draft, text, size);
        if (count <= 0 && (!count || errno != EINTR))
            return count ? errno : ENOSPC;
        text += count > 0 ? count : 0;
        size -= count > 0 ? (size_t)count : 0;
    }
    return fsync(state->draft) ? errno : 0;
}

/* It is no error if the directory cannot be read, or its file system cannot sync one. */
static int sync_directory(const char *path)
{
    int fd = open(path, O_RDONLY | O_DIRECTORY);
    int cause = fd < 0 || fsync(fd) ? errno : 0;
    if (fd >= 0)
        (void)close(fd);
    return cause == EACCES || cause == EINVAL ? 0 : cause;
}

bool state_file_save(struct state_file *state, const struct logs *logs, struct error *error)
{
    size_t size;
    char *text = state_format(logs, state->directory, &size);
    int cause = text ? 0 : ENOMEM;
    /* Another run holds the draft only until it finds STATE locked. */
    if (!cause && state->draft < 0)
        cause = open_locked(state->draft_path, O_CREAT, true, &state->draft);
    cause = cause ? cause : write_draft(state, text, size);
    free(text);
    if (cause || rename(state->draft_path, state->path))
        return fail(error, "write", cause ? cause : errno);
    if (state_file_exists(state))
        (void)close(state->fd);
    state->fd = state->draft;
    state->draft = -1;
    cause = sync_directory(state->directory);
    return !cause || fail(error, "write", cause);
}

void state_file_close(struct state_file *state)
{
    drop_draft(state);
    if (state_file_exists(state))
        (void)close(state->fd);
    free(state->path);
    free(state->draft_path);
    free(state->directory);
}
