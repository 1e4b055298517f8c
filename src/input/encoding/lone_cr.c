#include "input/encoding/lone_cr.h"

#include <string.h>

/* If `text` ends in CR, this looks at the byte after it. */
static void translate(const uint8_t *text, size_t size, uint8_t *out)
{
    memcpy(out, text, size);
    const uint8_t *end = text + size;
    for (const uint8_t *at = text; (at = memchr(at, '\r', (size_t)(end - at))); at++)
        if (at[1] != '\n')
            out[at - text] = '\n';
}

/* The one byte held has none after it to look at. */
static enum flow produce_last(struct lone_cr *lone_cr, struct room *room)
{
    struct stream *from = lone_cr->from;
    uint8_t byte = *stream_bytes(from);
    if (byte == '\r' && stream_hold_more(from, STREAM_GULP, WAIT_NEVER) == FLOW_MORE)
        return FLOW_MORE;
    lone_cr->ended_early = byte == '\r';
    *room->at = byte == '\r' ? '\n' : byte;
    room_use(room, 1);
    stream_drop(from, 1);
    return FLOW_MORE;
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct lone_cr *lone_cr = (struct lone_cr *)stream;
    struct stream *from = lone_cr->from;
    if (!stream_held(from))
        return stream_pass_on(stream, from, stream_hold_more(from, STREAM_GULP, patience));
    if (lone_cr->ended_early) {
        lone_cr->ended_early = false;
        stream_drop(from, *stream_bytes(from) == '\n');
        return FLOW_MORE;
    }
    size_t size = stream_held(from);
    if (size == 1)
        return produce_last(lone_cr, room);
    if (size > room->size)
        size = room->size;
    else if (stream_bytes(from)[size - 1] == '\r')
        size--;
    translate(stream_bytes(from), size, room->at);
    room_use(room, size);
    stream_drop(from, size);
    return FLOW_MORE;
}

void lone_cr_start(struct lone_cr *lone_cr, struct stream *from)
{
    lone_cr->from = from;
    lone_cr->ended_early = false;
    stream_start(&lone_cr->stream, produce, 1);
}
