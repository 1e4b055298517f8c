#include "base/os/status.h"

#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <sys/stat.h>
#ifdef HAVE_LINUX
#include <sys/file.h>
#include <sys/sysmacros.h>
#endif

/* It wraps round after the year 2262, where times are still told apart. */
static int64_t nanoseconds(int64_t seconds, int64_t fraction)
{
    return (int64_t)((uint64_t)seconds * 1000000000 + (uint64_t)fraction);
}

/* Of `fd` if `path` is NULL. */
static int get_status(int fd, const char *path, int flags, struct file_status *status)
{
#if defined(HAVE_LINUX) && defined(STATX_BTIME)
    struct statx full;
    if (!statx(fd, path ? path : "", path ? flags : AT_EMPTY_PATH, STATX_BASIC_STATS | STATX_BTIME,
               &full)) {
        *status = (struct file_status){
            makedev(full.stx_dev_major, full.stx_dev_minor),
            full.stx_ino,
            full.stx_mask & STATX_BTIME ? nanoseconds(full.stx_btime.tv_sec, full.stx_btime.tv_nsec)
                                        : 0,
            nanoseconds(full.stx_mtime.tv_sec, full.stx_mtime.tv_nsec),
            full.stx_size,
            full.stx_mode,
            !full.stx_nlink};
        return 0;
    }
    /* Some sandboxes refuse the call. */
    if (errno != ENOSYS && errno != EPERM)
        return errno;
#endif
    struct stat plain;
    if (path ? fstatat(fd, path, &plain, flags) : fstat(fd, &plain))
        return errno;
    *status = (struct file_status){(uint64_t)plain.st_dev,
                                   plain.st_ino,
                                   0,
                                   nanoseconds(plain.st_mtim.tv_sec, plain.st_mtim.tv_nsec),
                                   (uint64_t)plain.st_size,
                                   plain.st_mode,
                                   !plain.st_nlink};
    return 0;
}

int file_status_of(int fd, struct file_status *status)
{
    return get_status(fd, NULL, 0, status);
}

int file_status_at(const char *path, bool follows_link, struct file_status *status)
{
    return get_status(AT_FDCWD, path, follows_link ? 0 : AT_SYMLINK_NOFOLLOW, status);
}

int file_lock(int fd, bool waits)
{
    int result;
    do {
#ifdef HAVE_LINUX
        result = flock(fd, LOCK_EX | (waits ? 0 : LOCK_NB));
#else
        result = fcntl(fd, waits ? F_SETLKW : F_SETLK, &(struct flock){.l_type = F_WRLCK});
#endif
    } while (result && errno == EINTR);
    return !result ? 0 : errno == EACCES ? EAGAIN : errno;
}
