#include "output/sink.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/files.h"

enum { GATHERED = 64 << 10 };

/* Returns 0 or an errno. */
static int write_all(const uint8_t *bytes, size_t size)
{
    while (size) {
        ssize_t count = write(STDOUT_FILENO, bytes, size);
        if (count > 0) {
            bytes += count;
            size -= (size_t)count;
        } else if (!count) {
            return ENOSPC;
        } else if (errno == EAGAIN) {
            struct pollfd wanted = {.fd = STDOUT_FILENO, .events = POLLOUT};
            (void)poll(&wanted, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

static void write_now(struct sink *sink, const uint8_t *bytes, size_t size)
{
    if (!size || sink->error)
        return;
    progress_before_write(sink->progress, STDOUT_FILENO);
    sink->error = write_all(bytes, size);
    sink->written += size;
    progress_after_write(sink->progress, STDOUT_FILENO, bytes[size - 1] == '\n');
}

void sink_flush(struct sink *sink)
{
    write_now(sink, sink->pending.bytes, sink->pending.size);
    sink->pending.size = 0;
}

void sink_write(struct sink *sink, const uint8_t *bytes, size_t size)
{
    if (size <= sink->skip) {
        sink->skip -= size;
        return;
    }
    bytes += sink->skip;
    size -= sink->skip;
    sink->skip = 0;
    bool gathered = !sink->eager && size < GATHERED / 4;
    if (gathered)
        buffer_put(&sink->pending, bytes, size);
    gathered &= !sink->pending.failed;
    if (!gathered || sink->pending.size >= GATHERED)
        sink_flush(sink);
    if (!gathered)
        write_now(sink, bytes, size);
    sink->eager |= sink->pending.failed;
}

void sink_commit(struct sink *sink, int milliseconds)
{
    struct stat status;
    struct pollfd closed = {.fd = STDOUT_FILENO};
    sink_flush(sink);
    if (sink->error)
        return;
    if (fstat(STDOUT_FILENO, &status) ||
        (S_ISREG(status.st_mode) && fsync(STDOUT_FILENO) && errno != EINVAL)) {
        sink->error = errno;
    } else if (S_ISFIFO(status.st_mode)) {
        while (milliseconds-- > 0 && pipe_waiting(STDOUT_FILENO) && poll(&closed, 1, 1) <= 0)
            continue;
        sink->error = poll(&closed, 1, 0) > 0 ? EPIPE : 0;
    }
}

void sink_message(struct sink *sink, const char *format, ...)
{
    sink_flush(sink);
    progress_before_write(sink->progress, STDERR_FILENO);
    va_list arguments;
    va_start(arguments, format);
    (void)fprintf(stderr, "%s: ", sink->program);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    progress_after_write(sink->progress, STDERR_FILENO, true);
}
