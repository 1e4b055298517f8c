#include "input/deep_path.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/files.h"
#include "base/os/strings.h"
#include "base/vector.h"

enum { SHORTEST_DEEP_PATH = 512 };

static _Thread_local struct open_directory {
    int fd;            /* valid unless `path` is empty, which stands for the working directory */
    VECTOR(char) path; /* ends with a slash */
} latest;

static int latest_fd(void)
{
    return latest.path.count ? latest.fd : AT_FDCWD;
}

/* Takes over `fd` as the directory at the first `size` bytes of the path. False if it is -1. */
static bool replace_latest(int fd, size_t size)
{
    int cause = errno;
    if (latest.path.count)
        (void)close(latest.fd);
    latest.fd = fd;
    latest.path.count = fd < 0 ? 0 : size;
    errno = cause;
    return fd >= 0;
}

static pthread_key_t thread_end;

static void free_latest(void *directory)
{
    (void)replace_latest(-1, 0);
    free(((struct open_directory *)directory)->path.items);
}

static void create_key(void)
{
    (void)pthread_key_create(&thread_end, free_latest);
}

/* Goes up to an ancestor of the first `size` bytes of `path`, and then down to them. */
static bool move_latest(const char *path, size_t size)
{
    char *own = latest.path.items;
    while (latest.path.count > size || memcmp(own, path, latest.path.count)) {
        const char *slash = memrchr(own, '/', latest.path.count - 1);
        (void)replace_latest(slash ? directory_open(latest.fd, "..") : -1,
                             slash ? (size_t)(slash - own) + 1 : 0);
    }
    for (size_t at = latest.path.count, end; at < size; at = end) {
        end = at + strcspn(path + at, "/");
        end += strspn(path + end, "/");
        *(char *)mempcpy(own + at, path + at, end - at) = '\0';
        if (!replace_latest(directory_open(latest_fd(), own + at), end))
            return false;
    }
    return true;
}

/* False, with errno set, on failure. */
static bool enter_parent(const char *path, size_t size, struct file_id parent)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (pthread_once(&once, create_key) || pthread_setspecific(thread_end, &latest) ||
        !VECTOR_RESERVE(&latest.path, size + 1)) {
        errno = ENOMEM;
        return false;
    }
    /* After a symbolic link or a rename, ".." leads elsewhere. Then start again from the top. */
    struct stat status;
    if (move_latest(path, size) && !fstat(latest.fd, &status) && status.st_ino == parent.inode &&
        status.st_dev == parent.device)
        return true;
    (void)replace_latest(-1, 0);
    return move_latest(path, size);
}

int deep_path_open(const char *path, size_t size, struct file_id parent, int flags)
{
    const char *slash = size < SHORTEST_DEEP_PATH ? NULL : memrchr(path, '/', size);
    if (slash && !enter_parent(path, (size_t)(slash - path) + 1, parent))
        return -1;
    int fd;
    do
        fd = slash ? openat(latest.fd, slash[1] ? slash + 1 : ".", flags) : open(path, flags);
    while (fd < 0 && errno == EINTR);
    return fd;
}
