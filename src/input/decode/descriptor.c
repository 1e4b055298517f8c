#include "input/decode/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"

enum { BRIEF_WAIT_MS = 50, USUAL_PIPE = 64 << 10, WIDE_PIPE = 1 << 20 };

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

bool descriptor_ready(const struct descriptor *descriptor)
{
    return !descriptor->live || ready_within(descriptor->fd, 0);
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
    return patience == WAIT_BRIEFLY ? ready_soon(descriptor) : descriptor_ready(descriptor);
}

/* With a wider pipe, a busy writer and this reader wake each other far less often. */
static void widen_busy_pipe(struct descriptor *descriptor)
{
    if (!descriptor->narrow_pipe || descriptor->consumed < USUAL_PIPE)
        return;
    descriptor->narrow_pipe = false;
#ifdef F_SETPIPE_SZ
    (void)fcntl(descriptor->fd, F_SETPIPE_SZ, WIDE_PIPE);
#endif
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct descriptor *descriptor = (struct descriptor *)stream;
    if (!worth_reading(descriptor, patience))
        return FLOW_QUIET;
    ssize_t got = read(descriptor->fd, room->at, room->size);
    if (got < 0) {
        if (errno != EINTR && errno != EAGAIN) {
            error_set(&stream->error, "%s", strerror(errno));
            return FLOW_FAILED;
        }
        if (errno == EAGAIN && patience == WAIT_FOREVER)
            (void)ready_within(descriptor->fd, -1);
        return FLOW_MORE;
    }
    room_use(room, (size_t)got);
    descriptor->consumed += (size_t)got;
    widen_busy_pipe(descriptor);
    /* A read that stops short just at a file's size saves asking again. */
    bool at_size = room->size && descriptor->consumed == descriptor->size;
    return !got || at_size ? FLOW_END : FLOW_MORE;
}

bool descriptor_start(struct descriptor *descriptor, int fd, const struct stat *status)
{
    descriptor->fd = fd;
    descriptor->live = !S_ISREG(status->st_mode);
    descriptor->narrow_pipe = S_ISFIFO(status->st_mode);
    descriptor->size = descriptor->live ? 0 : (uint64_t)status->st_size;
    descriptor->consumed = 0;
    descriptor->brief_wait = BRIEF_WAIT_MS;
    return stream_start(&descriptor->stream, produce, 1);
}
