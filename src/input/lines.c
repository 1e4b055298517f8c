#include "input/lines.h"

#include <stdlib.h>
#include <string.h>

/* Storage that a long line has grown past this is given back instead of being reused. */
enum { LARGEST_KEPT = 8 << 20 };

/* The number of gaps at or before `at`. */
static size_t gaps_up_to(const struct lines *lines, size_t at)
{
    size_t low = 0;
    size_t high = lines->gaps.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (lines->gaps.items[middle].at <= at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint64_t lines_offset(const struct lines *lines, size_t at)
{
    size_t count = gaps_up_to(lines, at);
    if (!count)
        return lines->offset + at;
    const struct gap *gap = &lines->gaps.items[count - 1];
    return gap->offset + (at - gap->at);
}

bool lines_reserve(struct lines *lines, size_t more)
{
    size_t front = lines->storage ? (size_t)(lines->text - lines->storage) : BLOCK_PAD;
    if (more > SIZE_MAX / 4 || lines->size > SIZE_MAX / 4)
        return false;
    if (lines->storage && front + lines->size + more + BLOCK_PAD <= lines->capacity)
        return true;
    /* Move the text only if more bytes were dropped than are left, which keeps appending linear. */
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

bool lines_add_gap(struct lines *lines, size_t at, uint64_t offset)
{
    if (lines->gaps.count && lines->gaps.items[lines->gaps.count - 1].at == at)
        lines->gaps.count--;
    return VECTOR_PUSH(&lines->gaps, (struct gap){at, offset});
}

bool lines_append(struct lines *lines, const struct lines *from, struct span part)
{
    size_t size = part.end - part.start;
    uint64_t offset = lines_offset(from, part.start);
    if (!lines->size) {
        lines->offset = offset;
        lines->gaps.count = 0;
        lines->ascii = true;
        lines->has_elided = false;
    }
    if (!size)
        return true;
    if (!lines_reserve(lines, size))
        return false;
    if (offset != lines_offset(lines, lines->size) && !lines_add_gap(lines, lines->size, offset))
        return false;
    size_t end = gaps_up_to(from, part.end - 1);
    for (size_t i = gaps_up_to(from, part.start); i < end; i++) {
        const struct gap *gap = &from->gaps.items[i];
        if (!lines_add_gap(lines, lines->size + gap->at - part.start, gap->offset))
            return false;
    }
    memcpy(lines->text + lines->size, from->text + part.start, size);
    lines->size += size;
    lines->ascii &= from->ascii;
    lines->has_elided |= from->has_elided;
    lines->unterminated = from->unterminated && part.end == from->size;
    return true;
}

void lines_drop(struct lines *lines, size_t size)
{
    if (!size)
        return;
    size_t gone = gaps_up_to(lines, size);
    lines->offset = lines_offset(lines, size);
    lines->gaps.count -= gone;
    for (size_t i = 0; i < lines->gaps.count; i++) {
        lines->gaps.items[i] = lines->gaps.items[i + gone];
        lines->gaps.items[i].at -= size;
    }
    lines->text += size;
    lines->size -= size;
}

bool lines_elide(struct lines *lines, size_t size, uint64_t offset)
{
    lines_drop(lines, size);
    uint64_t end = lines->offset + 1;
    lines->offset = offset;
    lines->has_elided = true;
    return lines_add_gap(lines, 1, end);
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
    lines->gaps.count = 0;
    lines->ascii = true;
    lines->has_elided = lines->unterminated = false;
}

void lines_free(struct lines *lines)
{
    free(lines->storage);
    free(lines->gaps.items);
}
