#include "input/stream/stream.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_CAPACITY = STREAM_GULP + STREAM_SIP };

size_t room_copy(struct room *room, const uint8_t *bytes, size_t size)
{
    if (size > room->size)
        size = room->size;
    if (size)
        memcpy(room->at, bytes, size);
    room_use(room, size);
    return size;
}

size_t room_zero(struct room *room, uint64_t size)
{
    size_t count = size < room->size ? (size_t)size : room->size;
    memset(room->at, 0, count);
    room_use(room, count);
    return count;
}

void stream_start(struct stream *stream, stream_producer *produce, size_t grain)
{
    stream->produce = produce;
    stream->skip_hole = NULL;
    stream->grain = grain;
    stream->start = stream->end = 0;
    stream->after = FLOW_MORE;
    stream->unsupported = false;
    if (stream->capacity > USUAL_CAPACITY)
        stream_release(stream);
}

void stream_release(struct stream *stream)
{
    free(stream->buffer);
    stream->buffer = NULL;
    stream->capacity = stream->start = stream->end = 0;
}

enum flow stream_no_memory(struct stream *stream)
{
    error_no_memory(&stream->error);
    return FLOW_FAILED;
}

/* Leaves room for `size` bytes after those held. They move within the buffer only while they take
   up at most half of it, so that each is moved a bounded number of times. */
static bool make_room(struct stream *stream, size_t size)
{
    size_t held = stream_held(stream);
    if (held && stream->capacity - stream->end >= size)
        return true;
    uint8_t *buffer = stream->buffer;
    if (held + size > stream->capacity || held > stream->capacity / 2) {
        size_t capacity = ((2 * held + size - 1) / USUAL_CAPACITY + 1) * USUAL_CAPACITY;
        /* On some processors the kernel copies far slower to just past the start of a page. */
        buffer = aligned_alloc(CACHE_LINE, capacity);
        if (!buffer) {
            stream->after = stream_no_memory(stream);
            return false;
        }
        stream->capacity = capacity;
    }
    memmove(buffer, stream_bytes(stream), held);
    if (buffer != stream->buffer)
        free(stream->buffer);
    stream->buffer = buffer;
    stream->start = 0;
    stream->end = held;
    return true;
}

/* An end or a failure is remembered, and returned after all the bytes before it. */
static enum flow produce_some(struct stream *stream, struct room *room, enum patience patience)
{
    size_t before = room->size;
    while (stream->after == FLOW_MORE && room->size == before) {
        enum flow flow = stream->produce(stream, room, patience);
        if (flow != FLOW_QUIET)
            stream->after = flow;
        else if (room->size == before)
            return FLOW_QUIET;
    }
    return room->size == before ? stream->after : FLOW_MORE;
}

enum flow stream_hold_more(struct stream *stream, size_t wanted, enum patience patience)
{
    size_t size = wanted > stream->grain ? wanted : stream->grain;
    if (stream->after != FLOW_MORE || !make_room(stream, size))
        return stream->after;
    struct room room = {stream->buffer + stream->end, size};
    enum flow flow = produce_some(stream, &room, patience);
    stream->end += size - room.size;
    return flow;
}

enum flow stream_read(struct stream *stream, struct room *room, enum patience patience)
{
    if (!stream_held(stream)) {
        if (room->size >= stream->grain)
            return produce_some(stream, room, patience);
        enum flow flow = stream_hold_more(stream, STREAM_SIP, patience);
        if (flow != FLOW_MORE)
            return flow;
    }
    stream_drop(stream, room_copy(room, stream_bytes(stream), stream_held(stream)));
    if (room->size >= stream->grain)
        (void)produce_some(stream, room, WAIT_NEVER);
    return FLOW_MORE;
}

void stream_unread(struct stream *stream, const uint8_t *bytes, size_t size)
{
    if (!size)
        return;
    if (stream->start < size) {
        if (!make_room(stream, size))
            return;
        memmove(stream->buffer + stream->start + size, stream_bytes(stream), stream_held(stream));
        stream->start += size;
        stream->end += size;
    }
    stream->start -= size;
    memcpy(stream->buffer + stream->start, bytes, size);
}

uint64_t stream_skip_zeros(struct stream *stream)
{
    static const uint8_t zeros[CACHE_LINE];
    const uint8_t *bytes = stream_bytes(stream);
    size_t held = stream_held(stream), count = 0;
    while (held - count >= sizeof zeros && !memcmp(bytes + count, zeros, sizeof zeros))
        count += sizeof zeros;
    while (count < held && !bytes[count])
        count++;
    stream_drop(stream, count);
    bool may_have_hole = count == held && stream->skip_hole && stream->after == FLOW_MORE;
    return count + (may_have_hole ? stream->skip_hole(stream) : 0);
}

enum flow stream_pass_zeros(struct stream *stream, uint64_t *count, enum patience patience)
{
    for (size_t wanted = STREAM_SIP;; wanted = STREAM_GULP) {
        enum flow flow =
            stream_held(stream) ? FLOW_MORE : stream_hold_more(stream, wanted, patience);
        if (flow != FLOW_MORE || *stream_bytes(stream))
            return flow;
        *count += stream_skip_zeros(stream);
    }
}

enum flow stream_pass_on(struct stream *stream, const struct stream *from, enum flow flow)
{
    if (flow == FLOW_FAILED) {
        stream->error = from->error;
        stream->unsupported = from->unsupported;
    }
    return flow;
}
