/* What tells one file from another, and a lock on a file. */
#ifndef BSGREP_BASE_OS_STATUS_H
#define BSGREP_BASE_OS_STATUS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Times are in nanoseconds since 1970. */
struct file_status {
    uint64_t device, inode;
    int64_t born; /* tells apart two files that have had one inode; 0 in the fallback */
    int64_t modified;
    uint64_t size;
    mode_t mode;
    bool deleted;
};

/* As fstat, and as stat or lstat. They return 0 or an errno. */
int file_status_of(int fd, struct file_status *status);
int file_status_at(const char *path, bool follows_link, struct file_status *status);

static inline bool file_is_same(const struct file_status *a, const struct file_status *b)
{
    return a->inode == b->inode && a->device == b->device && a->born == b->born;
}

static inline bool file_is_unchanged(const struct file_status *a, const struct file_status *b)
{
    return a->size == b->size && a->modified == b->modified;
}

/* Locks a file that is open for writing, until `fd` is closed. Returns 0, EAGAIN if another process
   has the lock, or another errno. The fallback is fcntl's lock, which also ends when any other
   descriptor of the file is closed. */
int file_lock(int fd, bool waits);

#endif
