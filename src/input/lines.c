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

/* The first NUL or mark from `at` on, of those kinds that are padding. `*mark` keeps the place of
   the next mark, which is sought only once. */
static size_t next_padding(const struct lines *lines, size_t at, struct padding padding,
                           const struct scan_kernels *scan, size_t *mark)
{
    if (*mark <= at && *mark < lines->size)
        *mark = at + scan->find_pair(lines->text + at, lines->size - at, UTF8_MARK);
    const uint8_t *nul = padding.nuls ? memchr(lines->text + at, 0, *mark - at) : NULL;
    return nul ? (size_t)(nul - lines->text) : *mark;
}

bool lines_drop_padding(struct lines *lines, size_t from, bool starts_line, struct padding padding,
                        uint8_t terminator, const struct scan_kernels *scan)
{
    uint8_t *text = lines->text;
    size_t size = lines->size;
    uint64_t offset = lines_offset(lines, from) - from;
    size_t mark = padding.marks ? from : size;
    size_t kept = from;
    size_t moved = from; /* the text from here on is still in its place */
    for (size_t at = from; (at = next_padding(lines, at, padding, scan, &mark)) < size;) {
        size_t run = padding_size(text + at, size - at, padding);
        if (run && (at == from ? starts_line : text[at - 1] == terminator)) {
            if (kept < moved)
                memmove(text + kept, text + moved, at - moved);
            kept += at - moved;
            moved = at + run;
            if (!add_hole(lines, kept, offset + moved))
                return false;
        }
        at += run ? run : 1;
    }
    if (kept < moved)
        memmove(text + kept, text + moved, size - moved);
    lines->size = kept + size - moved;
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
    lines->unterminated = false;
}

void lines_free(struct lines *lines)
{
    free(lines->storage);
    free(lines->holes.items);
}
