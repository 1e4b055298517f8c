#include "base/os/files.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" /* in the fallbacks */

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>
#ifndef POSIX_ONLY
#include <sys/ioctl.h>
#endif
#ifdef HAVE_LINUX
#include <sys/vfs.h>
#endif

off_t file_seek_next(int fd, off_t from, bool hole)
{
#ifdef SEEK_HOLE
    return lseek(fd, from, hole ? SEEK_HOLE : SEEK_DATA);
#else
    errno = EINVAL;
    return -1;
#endif
}

size_t pipe_waiting(int fd)
{
#ifdef FIONREAD
    int waiting;
    if (!ioctl(fd, FIONREAD, &waiting))
        return (size_t)waiting;
#endif
    return 0;
}

void pipe_widen(int fd, int size)
{
#ifdef F_SETPIPE_SZ
    (void)fcntl(fd, F_SETPIPE_SZ, size);
#endif
}

size_t terminal_columns(int fd)
{
    enum { USUAL = 80 };
#ifdef TIOCGWINSZ
    struct winsize size;
    if (!ioctl(fd, TIOCGWINSZ, &size) && size.ws_col)
        return size.ws_col;
#endif
    const char *variable = getenv("COLUMNS");
    size_t columns = variable ? strtoul(variable, NULL, 10) : 0;
    return !isatty(fd) ? 0 : columns && columns <= UINT16_MAX ? columns : USUAL;
}

int directory_open(int parent, const char *name)
{
#ifdef O_PATH
    return openat(parent, name, O_DIRECTORY | O_PATH);
#else
    return openat(parent, name, O_DIRECTORY | O_RDONLY);
#endif
}

mode_t directory_entry_type(const struct dirent *entry)
{
#ifdef DTTOIF
    return (mode_t)DTTOIF(entry->d_type);
#else
    return 0;
#endif
}

bool directory_prefers_inode_order(int fd)
{
#ifdef HAVE_LINUX
    static const uint32_t tmpfs = 0x01021994, nfs = 0x6969, cifs = 0xFF534D42;
    struct statfs system;
    uint32_t type = fstatfs(fd, &system) ? 0 : (uint32_t)system.f_type;
    return type != tmpfs && type != nfs && type != cifs;
#else
    return true;
#endif
}
