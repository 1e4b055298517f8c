#include "input/decode/stream.h"

#include <stdlib.h>
#include <string.h>

bool stream_start(struct stream *stream,
                  enum flow (*produce)(struct stream *, struct room *, enum patience), size_t grain)
{
    stream->produce = produce;
    stream->grain = grain;
    stream->start = stream->end = 0;
    stream->after = FLOW_MORE;
    /* On some processors the kernel copies far slower to just past the start of a page. */
    if (!stream->buffer)
        stream->buffer = aligned_alloc(CACHE_LINE, STREAM_CAPACITY);
    return stream->buffer != NULL;
}

void stream_release(struct stream *stream)
{
    free(stream->buffer);
}

/* An end or a failure is remembered, and told once no byte comes before it. */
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
    if (stream->start) {
        memmove(stream->buffer, stream_bytes(stream), stream_held(stream));
        stream->end -= stream->start;
        stream->start = 0;
    }
    struct room room = {stream->buffer + stream->end, STREAM_CAPACITY - stream->end};
    if (room.size > wanted + stream->grain)
        room.size = wanted + stream->grain;
    enum flow flow = produce_some(stream, &room, patience);
    stream->end = (size_t)(room.at - stream->buffer);
    return flow;
}

enum flow stream_read(struct stream *stream, struct room *room, enum patience patience)
{
    if (!stream_held(stream)) {
        if (room->size >= stream->grain)
            return produce_some(stream, room, patience);
        enum flow flow = stream_hold_more(stream, STREAM_CAPACITY, patience);
        if (flow != FLOW_MORE)
            return flow;
    }
    size_t size = stream_held(stream) < room->size ? stream_held(stream) : room->size;
    memcpy(room->at, stream_bytes(stream), size);
    stream_drop(stream, size);
    room_use(room, size);
    if (room->size >= stream->grain)
        (void)produce_some(stream, room, WAIT_NEVER);
    return FLOW_MORE;
}

enum flow stream_pass_on(struct stream *stream, const struct stream *from, enum flow flow)
{
    if (flow == FLOW_FAILED)
        stream->error = from->error;
    return flow;
}
