#include "input/encoding/ansi.h"

#include <string.h>

enum { BELL = 0x07, SHIFT_OUT = 0x0E, SHIFT_IN = 0x0F, ESCAPE = 0x1B, LAST_FINAL = 0x7E };

/* Takes `byte` as part of the sequence. False if it is text, and the sequence is over. */
static bool take(enum ansi_place *place, uint8_t byte)
{
    enum ansi_place before = *place;
    *place = byte == ESCAPE ? AFTER_ESCAPE : IN_TEXT;
    if (byte == ESCAPE)
        return true;
    if (before == IN_STRING) {
        bool ends_line = byte == '\n' || byte == '\r' || !byte;
        *place = ends_line || byte == BELL ? IN_TEXT : IN_STRING;
        return !ends_line;
    }
    if (byte < ' ' || byte > LAST_FINAL)
        return false;
    if (before == IN_CONTROL_SEQUENCE)
        *place = byte < '@' ? IN_CONTROL_SEQUENCE : IN_TEXT;
    else if (byte < '0')
        *place = IN_INTERMEDIATES;
    else if (before == AFTER_ESCAPE && strchr("[]PX^_", byte))
        *place = byte == '[' ? IN_CONTROL_SEQUENCE : IN_STRING;
    return true;
}

static const uint8_t *find(const uint8_t *at, const uint8_t *end, uint8_t byte)
{
    const uint8_t *found = memchr(at, byte, (size_t)(end - at));
    return found ? found : end;
}

/* Returns the new end of the text. The two shifts change the character set too. */
static uint8_t *strip(enum ansi_place *place, uint8_t *text, const uint8_t *end)
{
    uint8_t *out = text;
    const uint8_t *shift_out = find(text, end, SHIFT_OUT), *shift_in = find(text, end, SHIFT_IN);
    for (const uint8_t *at = text; at < end;) {
        if (*place != IN_TEXT) {
            at += take(place, *at);
            continue;
        }
        shift_out = shift_out < at ? find(at, end, SHIFT_OUT) : shift_out;
        shift_in = shift_in < at ? find(at, end, SHIFT_IN) : shift_in;
        const uint8_t *stop = find(at, shift_out < shift_in ? shift_out : shift_in, ESCAPE);
        if (out != at)
            memmove(out, at, (size_t)(stop - at));
        out += stop - at;
        if (stop < end && *stop == ESCAPE)
            *place = AFTER_ESCAPE;
        at = stop + (stop < end);
    }
    return out;
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct ansi_stripper *stripper = (struct ansi_stripper *)stream;
    struct room rest = *room;
    enum flow flow = stream_read(stripper->from, &rest, patience);
    room_use(room, (size_t)(strip(&stripper->place, room->at, rest.at) - room->at));
    return stream_pass_on(stream, stripper->from, flow);
}

static uint64_t skip_hole(struct stream *stream)
{
    struct ansi_stripper *stripper = (struct ansi_stripper *)stream;
    return stripper->place == IN_TEXT ? stream_skip_zeros(stripper->from) : 0;
}

void ansi_stripper_start(struct ansi_stripper *stripper, struct stream *from)
{
    stream_start(&stripper->stream, produce, 1);
    stripper->stream.skip_hole = skip_hole;
    stripper->from = from;
    stripper->place = IN_TEXT;
}

bool ansi_is_in(struct sample sample)
{
    const uint8_t *end = sample.text + sample.size;
    for (const uint8_t *at = sample.text; end - (at = find(at, end, ESCAPE)) > 1; at++)
        if (at[1] == '[' || at[1] == ']' || at[1] == '(')
            return true;
    return false;
}
