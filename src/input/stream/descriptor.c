#include "input/stream/descriptor.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/os/files.h"

enum {
    BRIEF_WAIT_MS = 50,
    USUAL_PIPE = 64 << 10,
    WIDE_PIPE = 1 << 20,
    LARGEST_RECORD = 256 << 10, /* more than Linux lets a datagram have by default */
    SMALLEST_PAGE = 4 << 10,
};

/* A failure of poll counts as ready, so that the read which follows reports it. */
static bool ready_within(int fd, int milliseconds)
{
    struct pollfd request = {.fd = fd, .events = POLLIN};
    int ready;
    do
        ready = poll(&request, 1, milliseconds);
    while (ready < 0 && errno == EINTR);
    return ready != 0;
}

/* poll calls most regular files ready, even those whose reads block, so it is not asked. */
bool descriptor_ready(const struct descriptor *descriptor)
{
    return !descriptor->live || (!descriptor->regular && ready_within(descriptor->fd, 0));
}

bool descriptor_has(const struct descriptor *descriptor, size_t size)
{
    return descriptor->is_pipe && pipe_waiting(descriptor->fd) >= size;
}

static bool ready_soon(struct descriptor *descriptor)
{
    uint64_t started = clock_milliseconds();
    bool ready = ready_within(descriptor->fd, descriptor->brief_wait);
    uint64_t spent = clock_milliseconds() - started;
    descriptor->brief_wait -=
        spent < (uint64_t)descriptor->brief_wait ? (int)spent : descriptor->brief_wait;
    return ready;
}

static bool worth_reading(struct descriptor *descriptor, enum patience patience)
{
    if (!descriptor->live || patience == WAIT_FOREVER)
        return true;
    return patience == WAIT_BRIEFLY && !descriptor->regular ? ready_soon(descriptor)
                                                            : descriptor_ready(descriptor);
}

/* With a wider pipe, a busy writer and this reader wake each other far less often. */
static void widen_busy_pipe(struct descriptor *descriptor)
{
    if (!descriptor->narrow_pipe || descriptor->position < USUAL_PIPE)
        return;
    descriptor->narrow_pipe = false;
    pipe_widen(descriptor->fd, WIDE_PIPE);
    if (descriptor->tuning)
        tuning_note(descriptor->tuning, FAST_PIPES);
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct descriptor *descriptor = (struct descriptor *)stream;
    if (!worth_reading(descriptor, patience))
        return FLOW_QUIET;
    ssize_t got = read(descriptor->fd, room->at, room->size);
    if (got < 0) {
        if (errno != EINTR && (errno != EAGAIN || descriptor->regular)) {
            error_set(&stream->error, "%s", strerror(errno));
            return FLOW_FAILED;
        }
        if (errno == EAGAIN && patience == WAIT_FOREVER)
            (void)ready_within(descriptor->fd, -1);
        return FLOW_MORE;
    }
    room_use(room, (size_t)got);
    descriptor->position += (size_t)got;
    widen_busy_pipe(descriptor);
    if (descriptor->growing)
        return got ? FLOW_MORE : FLOW_QUIET;
    /* A short read that ends at the size of the file is the last, which saves a system call. */
    bool at_size = room->size && descriptor->true_size && descriptor->position == descriptor->size;
    return !got || at_size ? FLOW_END : FLOW_MORE;
}

/* The size is taken first, so that nothing which is appended meanwhile is passed over. */
static uint64_t skip_hole(struct stream *stream)
{
    struct descriptor *descriptor = (struct descriptor *)stream;
    struct stat status;
    off_t from = lseek(descriptor->fd, 0, SEEK_CUR);
    if (from < 0 || fstat(descriptor->fd, &status) || from >= status.st_size)
        return 0;
    off_t to = file_seek_next(descriptor->fd, from, false);
    if (to < 0 && errno == ENXIO)
        to = lseek(descriptor->fd, status.st_size, SEEK_SET);
    if (to <= from)
        return 0;
    descriptor->position += (uint64_t)(to - from);
    return (uint64_t)(to - from);
}

/* Datagram sockets, /dev/kmsg and pipes in packet mode give one record for each read, and lose or
   refuse a record that does not fit. This is the buffer size that is safe. */
static size_t least_room(const struct descriptor *descriptor, mode_t mode)
{
    int type;
    socklen_t size = sizeof type;
    if (S_ISFIFO(mode))
        return PIPE_BUF;
    if (S_ISSOCK(mode) && !getsockopt(descriptor->fd, SOL_SOCKET, SO_TYPE, &type, &size) &&
        type == SOCK_STREAM)
        return 1;
    if (S_ISREG(mode))
        return descriptor->live ? STREAM_GULP : 1;
    return S_ISBLK(mode) ? 1 : LARGEST_RECORD;
}

/* Files in /proc and /sys report a size of 0 or of one page, whatever they hold. Some with size 0,
   such as /proc/kmsg, block until there is more. */
void descriptor_start(struct descriptor *descriptor, int fd, const struct stat *status,
                      const struct source_options *options)
{
    descriptor->fd = fd;
    descriptor->tuning = options->tuning;
    descriptor->regular = S_ISREG(status->st_mode);
    descriptor->growing = options->growing && descriptor->regular;
    descriptor->size = descriptor->regular ? (uint64_t)status->st_size : 0;
    descriptor->true_size = descriptor->size % SMALLEST_PAGE && status->st_blocks;
    descriptor->live = !descriptor->size && !descriptor->growing;
    descriptor->is_pipe = descriptor->narrow_pipe =
        S_ISFIFO(status->st_mode) &&
        (!options->tuning || tuning_allows(options->tuning, FAST_PIPES));
    descriptor->position = 0;
    descriptor->brief_wait = BRIEF_WAIT_MS;
    stream_start(&descriptor->stream, produce, least_room(descriptor, status->st_mode));
    descriptor->stream.skip_hole = descriptor->regular ? skip_hole : NULL;
}

bool descriptor_seek(struct descriptor *descriptor, uint64_t position)
{
    if (lseek(descriptor->fd, (off_t)(position - descriptor->position), SEEK_CUR) < 0)
        return false;
    descriptor->position = position;
    stream_drop(&descriptor->stream, stream_held(&descriptor->stream));
    descriptor->stream.after = FLOW_MORE;
    return true;
}

bool descriptor_find_end(const struct descriptor *descriptor, uint64_t *end)
{
    off_t offset = descriptor->size ? lseek(descriptor->fd, 0, SEEK_CUR) : -1;
    if (offset < 0 || (uint64_t)offset > descriptor->size)
        return false;
    *end = descriptor->position + descriptor->size - (uint64_t)offset;
    return true;
}
