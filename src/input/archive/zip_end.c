#include "input/archive/zip_end.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/os/strings.h"
#include "input/compress/format.h"

/* PKWARE's APPNOTE.TXT, sections 4.3.14 to 4.3.16. */
enum { MAGIC = 4, COUNT_AT = 10, DIRECTORY_SIZE_AT = 12, DIRECTORY_AT = 16, COMMENT_SIZE_AT = 20 };
enum { RECORD = 22, ZIP64_RECORDS = 56 + 20, COUNT_UNKNOWN = 0xFFFF };

static const uint8_t *find_record(const uint8_t *text, size_t size)
{
    return memmem(text, size, "PK\5\6", MAGIC);
}

/* The members that the record at `at` lists, or 0 unless the directory ends just before the end
   records. `tail` starts at `offset` in the zip. Zip64 puts a wider record and a locator first. */
static uint64_t count_listed(const uint8_t *tail, uint64_t offset, const uint8_t *at)
{
    enum { COUNT64_AT = 32, DIRECTORY64_SIZE_AT = 40, DIRECTORY64_AT = 48 };
    uint64_t count = number_at(at + COUNT_AT, 2);
    uint64_t end = number_at(at + DIRECTORY_AT, 4) + number_at(at + DIRECTORY_SIZE_AT, 4);
    if (at - tail >= ZIP64_RECORDS && !memcmp(at - ZIP64_RECORDS, "PK\6\6", MAGIC)) {
        at -= ZIP64_RECORDS;
        count = number_at(at + COUNT64_AT, 8);
        end = number_at(at + DIRECTORY64_AT, 8) + number_at(at + DIRECTORY64_SIZE_AT, 8);
    }
    return end == offset + (size_t)(at - tail) ? count : 0;
}

uint64_t zip_count_members(const struct descriptor *descriptor, uint64_t size)
{
    enum { LONGEST_END = ZIP64_RECORDS + RECORD + UINT16_MAX };
    size_t held = size < LONGEST_END ? (size_t)size : LONGEST_END;
    uint8_t *tail = malloc(held);
    uint64_t count = 0;
    if (tail &&
        pread(descriptor->fd, tail, held, (off_t)(descriptor->size - held)) == (ssize_t)held) {
        const uint8_t *end = tail + held;
        for (const uint8_t *at = tail; !count && (at = find_record(at, (size_t)(end - at))); at++)
            if (end - at >= RECORD &&
                (size_t)(end - at) == RECORD + number_at(at + COMMENT_SIZE_AT, 2))
                count = count_listed(tail, size - held, at);
    }
    free(tail);
    return count;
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
