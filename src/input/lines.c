#include "input/lines.h"

#include <stdlib.h>
#include <string.h>

/* Storage that a long line has grown past this is given back instead of being reused. */
enum { LARGEST_KEPT = 8 << 20 };

/* The number of holes at or before `at`. */
static size_t holes_up_to(const struct lines *lines, size_t at)
{
    size_t low = 0;
    size_t high = lines->holes.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (lines->holes.items[middle].at <= at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint64_t lines_offset(const struct lines *lines, size_t at)
{
    size_t count = holes_up_to(lines, at);
    if (!count)
        return lines->offset + at;
    const struct hole *hole = &lines->holes.items[count - 1];
    return hole->offset + (at - hole->at);
}

bool lines_reserve(struct lines *lines, size_t more)
{
    size_t front = lines->storage ? (size_t)(lines->text - lines->storage) : BLOCK_PAD;
    if (more > SIZE_MAX / 4 || lines->size > SIZE_MAX / 4)
        return false;
    if (lines->storage && front + lines->size + more + BLOCK_PAD <= lines->capacity)
        return true;
    /* Moving the text only over more dropped bytes than it has keeps appending linear. */
    if (front - BLOCK_PAD > lines->size) {
        memmove(lines->storage + BLOCK_PAD, lines->text, lines->size);
        front = BLOCK_PAD;
        lines->text = lines->storage + front;
    }
    size_t needed = front + lines->size + more + BLOCK_PAD;
    if (needed > lines->capacity && !vector_grow(&lines->storage, &lines->capacity, needed, 1))
        return false;
    lines->text = lines->storage + front;
    return true;
}

static bool add_hole(struct lines *lines, size_t at, uint64_t offset)
{
    if (lines->holes.count && lines->holes.items[lines->holes.count - 1].at == at)
        lines->holes.count--;
    return VECTOR_PUSH(&lines->holes, (struct hole){at, offset});
}

bool lines_append(struct lines *lines, const struct lines *from, struct span part)
{
    size_t size = part.end - part.start;
    uint64_t offset = lines_offset(from, part.start);
    if (!lines->size) {
        lines->offset = offset;
        lines->holes.count = 0;
        lines->ascii = true;
        lines->cr_runs = false;
    }
    if (!size)
        return true;
    if (!lines_reserve(lines, size))
        return false;
    if (offset != lines_offset(lines, lines->size) && !add_hole(lines, lines->size, offset))
        return false;
    size_t end = holes_up_to(from, part.end - 1);
    for (size_t i = holes_up_to(from, part.start); i < end; i++) {
        const struct hole *hole = &from->holes.items[i];
        if (!add_hole(lines, lines->size + hole->at - part.start, hole->offset))
            return false;
    }
    memcpy(lines->text + lines->size, from->text + part.start, size);
    lines->size += size;
    lines->ascii &= from->ascii;
    lines->cr_runs |= from->cr_runs;
    lines->unterminated = from->unterminated && part.end == from->size;
    return true;
}

bool lines_skip_to(struct lines *lines, uint64_t offset)
{
    return add_hole(lines, lines->size, offset);
}

size_t padding_size(const uint8_t *text, size_t size, struct padding padding)
{
    static const uint8_t zeros[64];
    for (size_t at = 0;;)
        if (padding.nuls && size - at >= sizeof zeros && !memcmp(text + at, zeros, sizeof zeros))
            at += sizeof zeros;
        else if (padding.nuls && at < size && !text[at])
            at++;
        else if (padding.marks && size - at >= 3 && !memcmp(text + at, UTF8_MARK, 3))
            at += 3;
        else
            return at;
}

bool lines_drop_padding(struct lines *lines, size_t from, bool starts_line, struct padding padding,
                        uint8_t terminator)
{
    uint8_t *text = lines->text;
    size_t size = lines->size;
    uint64_t offset = lines_offset(lines, from) - from;
    size_t kept = from;
    for (size_t at = from; at < size; starts_line = true) {
        size_t start = at + (starts_line ? padding_size(text + at, size - at, padding) : 0);
        if (start > at && !add_hole(lines, kept, offset + start))
            return false;
        const uint8_t *end = memchr(text + start, terminator, size - start);
        at = end ? (size_t)(end - text) + 1 : size;
        if (kept < start)
            memmove(text + kept, text + start, at - start);
        kept += at - start;
    }
    lines->size = kept;
    return true;
}

void lines_drop(struct lines *lines, size_t size)
{
    if (!size)
        return;
    size_t gone = holes_up_to(lines, size);
    lines->offset = lines_offset(lines, size);
    lines->holes.count -= gone;
    for (size_t i = 0; i < lines->holes.count; i++) {
        lines->holes.items[i] = lines->holes.items[i + gone];
        lines->holes.items[i].at -= size;
    }
    lines->text += size;
    lines->size -= size;
}

bool lines_elide(struct lines *lines, size_t size, uint64_t offset)
{
    lines_drop(lines, size);
    uint64_t end = lines->offset + 1;
    lines->offset = offset;
    return add_hole(lines, 1, end);
}

void lines_clear(struct lines *lines, uint64_t offset)
{
    if (lines->capacity > LARGEST_KEPT) {
        free(lines->storage);
        lines->storage = NULL;
        lines->capacity = 0;
    }
    lines->text = lines->storage ? lines->storage + BLOCK_PAD : NULL;
    lines->size = 0;
    lines->offset = offset;
    lines->holes.count = 0;
    lines->ascii = true;
    lines->cr_runs = lines->unterminated = false;
}

void lines_free(struct lines *lines)
{
    free(lines->storage);
    free(lines->holes.items);
}
