/* One step on the way from a descriptor to text, such as decompression. A stream writes straight
   into its reader's buffer. It can also hold bytes, so that the next step can look ahead. */
#ifndef BSGREP_INPUT_STREAM_STREAM_H
#define BSGREP_INPUT_STREAM_STREAM_H

#include "base/block.h"
#include "base/error.h"

/* How long to wait for the writer of a pipe or terminal. Nothing waits for a growing file. */
enum patience {
    WAIT_NEVER,
    WAIT_BRIEFLY, /* 50 ms at most, for all such waits on one input together */
    WAIT_FOREVER,
};

static inline enum patience at_most_briefly(enum patience patience)
{
    return patience == WAIT_FOREVER ? WAIT_BRIEFLY : patience;
}

enum flow {
    FLOW_MORE,
    FLOW_QUIET, /* no bytes came within the time allowed */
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

/* Each fills `room` with as many of `size` bytes as fit, and returns their number. */
size_t room_copy(struct room *room, const uint8_t *bytes, size_t size);
size_t room_zero(struct room *room, uint64_t size);

/* Bytes to look at. */
struct sample {
    const uint8_t *text;
    size_t size;
    bool whole; /* no more bytes will follow */
};

struct stream;

/* Fills some of `room`, which has at least the stream's `grain` of bytes, and says what comes after
   them. It may give FLOW_MORE and no byte. With FLOW_FAILED it sets `error`. */
typedef enum flow stream_producer(struct stream *stream, struct room *room, enum patience patience);

/* Each kind of stream has this as its first member. All zeros is a stream that can be started. */
struct stream {
    stream_producer *produce;
    /* Passes over zeros that it knows to come next, and returns their number. May be NULL. */
    uint64_t (*skip_hole)(struct stream *stream);
    size_t grain;
    uint8_t *buffer;
    size_t capacity;
    size_t start, end; /* of the bytes held in `buffer` */
    enum flow after;   /* FLOW_MORE, or how the stream ends after the bytes held */
    struct error error;
    bool unsupported; /* it failed for want of a library or a feature, not for bad data */
};

/* Sizes to ask for: a little for looking ahead, or a lot for decoding. */
enum { STREAM_SIP = 8 << 10, STREAM_GULP = 64 << 10 };

/* Forgets any earlier input. */
void stream_start(struct stream *stream, stream_producer *produce, size_t grain);
void stream_release(struct stream *stream);

static inline const uint8_t *stream_bytes(const struct stream *stream)
{
    return stream->buffer ? stream->buffer + stream->start : (const uint8_t *)"";
}

static inline size_t stream_held(const struct stream *stream)
{
    return stream->end - stream->start;
}

/* The bytes held, or the first `most` of them. */
static inline struct sample stream_sample(const struct stream *stream, size_t most)
{
    size_t held = stream_held(stream);
    return (struct sample){stream_bytes(stream), held < most ? held : most,
                           held <= most && stream->after != FLOW_MORE};
}

static inline void stream_drop(struct stream *stream, size_t size)
{
    stream->start += size;
}

/* Adds to the bytes held, about `wanted` at most, and may move them. Gives FLOW_MORE if and only if
   it added some. */
enum flow stream_hold_more(struct stream *stream, size_t wanted, enum patience patience);

/* Fills some of `room`, which is not empty. Gives FLOW_MORE if and only if it did. */
enum flow stream_read(struct stream *stream, struct room *room, enum patience patience);

/* Puts bytes back in front of those held. If memory runs out, the stream has failed. */
void stream_unread(struct stream *stream, const uint8_t *bytes, size_t size);

/* Passes over the zeros that are held next, and over a hole after them. Returns their number. */
uint64_t stream_skip_zeros(struct stream *stream);

/* Passes over all the zeros that come next, and adds their number to `*count`. Gives FLOW_MORE if
   another byte is then held. */
enum flow stream_pass_zeros(struct stream *stream, uint64_t *count, enum patience patience);

/* For `produce`: returns `flow`, which came from `from`, and takes over its error. */
enum flow stream_pass_on(struct stream *stream, const struct stream *from, enum flow flow);

/* For `produce`: sets the error, and returns FLOW_FAILED. */
enum flow stream_no_memory(struct stream *stream);

#endif
