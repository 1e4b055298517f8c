#include "time/find.h"

#include "time/fields.h"
#include "time/pieces.h"
#include "time/tail.h"

/* A stamp begins within so many bytes of the start of its line or field. */
enum { STAMP_WITHIN = 128 };

struct line {
    const uint8_t *text;
    size_t size;
};

/* The head before the clock may repeat though the line does not, as after an address. */
static bool read_head(struct finder *finder, const uint8_t *text, size_t end, struct found *found)
{
    size_t reach = finder->reach;
    if (reach && reach <= end && !memcmp(text + end - reach, finder->bytes, reach))
        found->head = finder->head;
    else if (!head_read(text, end, &found->head, &reach))
        return false;
    else if (finder->anchors && reach <= end) {
        finder->head = found->head;
        finder->reach = reach;
        memcpy(finder->bytes, text + end - reach, reach);
    }
    found->reach = reach <= end ? reach : 0;
    return true;
}

static bool read_tail(const uint8_t *text, size_t tail, struct found *found)
{
    found->reading = found->head.reading;
    const uint8_t *end = tail_read(text + tail, found->head.format, &found->reading);
    found->tail = tail;
    found->end = end ? (size_t)(end - text) : 0;
    return end;
}

static bool read_unix(const uint8_t *text, size_t at, enum stamp_format format, struct found *found)
{
    if (!is_digit(text[at]))
        return false;
    found->head = (struct head){.format = format};
    found->reach = 0;
    return read_tail(text, at, found);
}

/* The stamp that has its anchor `at`, if it begins `within`. */
static bool read_anchored(struct finder *finder, struct line line, size_t at, struct span within,
                          struct found *found)
{
    const uint8_t *text = line.text;
    if (text[at] == '(')
        return at + 1 < within.end && !memcmp(text + at - 5, "audit", 5) &&
               read_unix(text, at + 1, STAMP_UNIX, found);
    size_t tail = text[at] == 'T' ? at + 3 : at;
    if ((text[at] != ':' && text[at] != 'T') || tail >= line.size ||
        !read_head(finder, text, tail, found) ||
        (found->head.format == STAMP_COMPACT) != (text[at] == 'T'))
        return false;
    size_t start = tail - found->head.size;
    if (start < within.start || start >= within.end || !read_tail(text, tail, found))
        return false;
    if (found->head.format != STAMP_SHORT_YEAR)
        return true;
    if (!found->refused.end)
        found->refused = (struct span){start, found->end};
    return false;
}

/* The first stamp that begins in the first bytes of `within`. */
static bool read_first(struct finder *finder, struct line line, struct span within,
                       struct found *found)
{
    if (within.end - within.start > STAMP_WITHIN)
        within.end = within.start + STAMP_WITHIN;
    size_t end = within.end + HEAD_REACH < line.size ? within.end + HEAD_REACH : line.size;
    for (size_t at = within.start + ANCHOR_LEAD; at < end; at++) {
        if (finder->anchors)
            at = finder->anchors->next(line.text, (struct span){at, end});
        if (at < end && read_anchored(finder, line, at, within, found))
            return true;
    }
    return false;
}

bool find_stamp(struct finder *finder, const uint8_t *text, size_t size, struct found *found)
{
    struct line line = {text, size};
    size_t key = fields_key_size(text);
    bool json = *text == '{', logfmt = key && text[key] == '=';
    struct fields fields = {text, size, 0};
    found->refused = (struct span){0, 0};
    found->repeatable = true;
    for (struct span value; (json && fields_next_json(&fields, &value)) ||
                            (logfmt && fields_next_logfmt(&fields, &value));) {
        if (read_unix(text, value.start, STAMP_UNIX_FIELD, found) ||
            read_first(finder, line, value, found))
            return true;
        found->repeatable = false;
    }
    if (!read_unix(text, 0, STAMP_UNIX, found) &&
        !read_first(finder, line, (struct span){0, size}, found))
        return false;
    /* Otherwise it matters that no field follows. */
    found->repeatable = !json && !logfmt && (!key || key < found->tail);
    return true;
}

size_t find_first_anchor(const struct finder *finder, const uint8_t *text, size_t size)
{
    if (*text <= ' ' || *text >= '{')
        return 0;
    /* An address has a dot where Unix time has a fourth digit, if not before. */
    if (is_digit(*text) ? is_digit(text[1]) + is_digit(text[2]) + is_digit(text[3]) == 3
                        : text[fields_key_size(text)] == '=')
        return 0;
    size_t end = size < STAMP_WITHIN ? size : STAMP_WITHIN;
    size_t anchor = finder->anchors->next(text, (struct span){ANCHOR_LEAD, end});
    return anchor < end ? anchor : 0;
}
