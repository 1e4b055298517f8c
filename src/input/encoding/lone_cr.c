#include "input/encoding/lone_cr.h"

#include <string.h>

/* Whether an LF comes next in `from`. If a pipe has nothing yet, the answer is taken to be no. */
static bool lf_follows(struct lone_cr *lone_cr)
{
    struct stream *from = lone_cr->from;
    lone_cr->ended_early =
        !stream_held(from) && stream_hold_more(from, STREAM_GULP, WAIT_NEVER) != FLOW_MORE;
    return !lone_cr->ended_early && *stream_bytes(from) == '\n';
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct lone_cr *lone_cr = (struct lone_cr *)stream;
    struct stream *from = lone_cr->from;
    if (!stream_held(from))
        return stream_pass_on(stream, from, stream_hold_more(from, STREAM_GULP, patience));
    stream_drop(from, lone_cr->ended_early && *stream_bytes(from) == '\n');
    lone_cr->ended_early = false;
    uint8_t *at = room->at;
    stream_drop(from, room_copy(room, stream_bytes(from), stream_held(from)));
    for (; (at = memchr(at, '\r', (size_t)(room->at - at))); at++)
        if (at + 1 < room->at ? at[1] != '\n' : !lf_follows(lone_cr))
            *at = '\n';
    return FLOW_MORE;
}

void lone_cr_start(struct lone_cr *lone_cr, struct stream *from)
{
    lone_cr->from = from;
    lone_cr->ended_early = false;
    stream_start(&lone_cr->stream, produce, 1);
}
