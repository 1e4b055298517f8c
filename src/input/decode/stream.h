/* One step on the way from a descriptor to text. A stream makes its bytes straight in the buffer of
   whoever reads it, and can also hold some, so that the next step may look before it takes. */
#ifndef BSGREP_INPUT_DECODE_STREAM_H
#define BSGREP_INPUT_DECODE_STREAM_H

#include "base/block.h"
#include "base/error.h"

/* How long to wait for the writer of a pipe or terminal. */
enum patience {
    WAIT_NEVER,
    WAIT_BRIEFLY, /* all such waits on one input add up to a blink */
    WAIT_FOREVER,
};

enum flow {
    FLOW_MORE,
    FLOW_QUIET, /* patience ran out */
    FLOW_END,
    FLOW_FAILED,
};

/* The room left in a buffer that is being filled. */
struct room {
    uint8_t *at;
    size_t size;
};

static inline void room_use(struct room *room, size_t size)
{
    room->at += size;
    room->size -= size;
}

/* Each kind of stream has this as its first member. All zeros is a stream that can be started. */
struct stream {
    /* Fills some of `room`, which has at least `grain` bytes, and says what comes after them. It
       may give FLOW_MORE and no byte. With FLOW_FAILED it sets `error`. */
    enum flow (*produce)(struct stream *stream, struct room *room, enum patience patience);
    size_t grain;
    uint8_t *buffer;
    size_t start, end; /* of the bytes held in `buffer` */
    enum flow after;   /* FLOW_MORE, or how the stream ends after the bytes held */
    struct error error;
};

enum { STREAM_CAPACITY = 64 << 10 };

/* Forgets any earlier input. False if memory ran out. */
bool stream_start(struct stream *stream,
                  enum flow (*produce)(struct stream *, struct room *, enum patience),
                  size_t grain);
void stream_release(struct stream *stream);

static inline const uint8_t *stream_bytes(const struct stream *stream)
{
    return stream->buffer + stream->start;
}

static inline size_t stream_held(const struct stream *stream)
{
    return stream->end - stream->start;
}

static inline void stream_drop(struct stream *stream, size_t size)
{
    stream->start += size;
}

/* Adds to the bytes held, which must be far fewer than STREAM_CAPACITY, about `wanted` at most.
   Gives FLOW_MORE if and only if it added some. */
enum flow stream_hold_more(struct stream *stream, size_t wanted, enum patience patience);

/* Fills some of `room`, which is not empty. Gives FLOW_MORE if and only if it did. */
enum flow stream_read(struct stream *stream, struct room *room, enum patience patience);

/* For `produce`: returns `flow`, which came from `from`, and takes over its error. */
enum flow stream_pass_on(struct stream *stream, const struct stream *from, enum flow flow);

#endif
