#include "input/archive/zip_end.h"

#include <unistd.h>

#include "base/os/strings.h"
#include "input/compress/format.h"

/* PKWARE's APPNOTE.TXT, section 4.3.16. */
enum { MAGIC = 4, COUNT_AT = 10, DIRECTORY_SIZE_AT = 12, DIRECTORY_AT = 16, COMMENT_SIZE_AT = 20 };
enum { RECORD = 22, COUNT_UNKNOWN = 0xFFFF };

static const uint8_t *find_record(const uint8_t *text, size_t size)
{
    return memmem(text, size, "PK\5\6", MAGIC);
}

uint64_t zip_count_members(const struct descriptor *descriptor, uint64_t size)
{
    uint8_t tail[4 << 10];
    size_t count = size < sizeof tail ? (size_t)size : sizeof tail;
    if (pread(descriptor->fd, tail, count, (off_t)(descriptor->size - count)) != (ssize_t)count)
        return 0;
    const uint8_t *end = tail + count;
    for (const uint8_t *at = tail; (at = find_record(at, (size_t)(end - at))); at++) {
        size_t left = (size_t)(end - at);
        if (left >= RECORD && left == RECORD + number_at(at + COMMENT_SIZE_AT, 2) &&
            size - left == number_at(at + DIRECTORY_AT, 4) + number_at(at + DIRECTORY_SIZE_AT, 4))
            return number_at(at + COUNT_AT, 2);
    }
    return 0;
}

static enum flow fail_cut(struct stream *stream, const struct stream *from)
{
    return from->after == FLOW_END ? format_fail_cut(stream, FORMAT_ZIP)
                                   : stream_pass_on(stream, from, FLOW_FAILED);
}

/* Drops all before the record, and holds it with its comment. Returns their size, or 0. */
static size_t hold_record(struct stream *from)
{
    do {
        const uint8_t *record = find_record(stream_bytes(from), stream_held(from));
        if (record)
            stream_drop(from, (size_t)(record - stream_bytes(from)));
        else if (stream_held(from) >= MAGIC)
            stream_drop(from, stream_held(from) - (MAGIC - 1));
        if (record && stream_held(from) >= RECORD) {
            size_t size = RECORD + (size_t)number_at(record + COMMENT_SIZE_AT, 2);
            if (stream_held(from) >= size)
                return size;
        }
    } while (stream_hold_more(from, STREAM_GULP, WAIT_FOREVER) == FLOW_MORE);
    return 0;
}

enum flow zip_check_end(struct stream *stream, struct stream *from, uint64_t members)
{
    size_t size = hold_record(from);
    if (!size)
        return fail_cut(stream, from);
    uint64_t listed = number_at(stream_bytes(from) + COUNT_AT, 2), padding = 0;
    stream_drop(from, size);
    if (listed != COUNT_UNKNOWN && members < listed)
        return format_fail(stream, FORMAT_ZIP, "is corrupt: members that it lists are missing");
    enum flow flow = stream_pass_zeros(from, &padding, WAIT_FOREVER);
    if (flow == FLOW_MORE)
        return format_fail(stream, FORMAT_ZIP, "is followed by trailing garbage");
    return stream_pass_on(stream, from, flow);
}
