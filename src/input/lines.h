/* A stretch of an input's text in memory, padded as a block must be. It remembers where bytes were
   left out, so that each of the others keeps its offset in the input. */
#ifndef BSGREP_INPUT_LINES_H
#define BSGREP_INPUT_LINES_H

#include "base/scan.h"
#include "base/vector.h"

/* Bytes were left out just before text[at], which has `offset` in the input. Before a line they are
   padding. A line that has a hole within is "elided": its text here is of no use. */
struct hole {
    size_t at;
    uint64_t offset;
};

#define UTF8_MARK "\xEF\xBB\xBF"

/* All zeros is empty. */
struct lines {
    uint8_t *text;
    size_t size;
    uint64_t offset; /* of text[0], unless a hole says otherwise */
    VECTOR(struct hole) holes;
    bool ascii;
    bool unterminated; /* the last terminator is not in the input */
    uint8_t *storage;
    size_t capacity;
};

static inline struct block lines_block(const struct lines *lines)
{
    return (struct block){lines->text, lines->size, lines->ascii};
}

/* The offset in the input of text[at]. */
uint64_t lines_offset(const struct lines *lines, size_t at);

/* These five return false if memory ran out. */

/* Makes room for `more` bytes after the text, which may move. */
bool lines_reserve(struct lines *lines, size_t more);

/* Appends `part` of `from`, which in the input comes next after `lines`. */
bool lines_append(struct lines *lines, const struct lines *from, struct span part);

/* Says that the byte which is added next has `offset` in the input. */
bool lines_skip_to(struct lines *lines, uint64_t offset);

/* What a crash, a rotation or `cat` leaves in front of a line, and is no part of it. */
struct padding {
    bool nuls, marks;
};

size_t padding_size(const uint8_t *text, size_t size, struct padding padding);

/* Leaves out the padding of each line that starts after `from`, or with `starts_line` there. */
bool lines_drop_padding(struct lines *lines, size_t from, bool starts_line, struct padding padding,
                        uint8_t terminator, const struct scan_kernels *scan);

/* Drops `size` bytes of the first line, which must leave one, and elides it. It starts at `offset`
   in the input. There must be no holes yet. */
bool lines_elide(struct lines *lines, size_t size, uint64_t offset);

static inline bool lines_is_elided(const struct lines *lines, struct span line)
{
    return lines->holes.count &&
           lines_offset(lines, line.end) - lines_offset(lines, line.start) != line.end - line.start;
}

/* Forgets the first `size` bytes, without moving the others. */
void lines_drop(struct lines *lines, size_t size);

/* Empties `lines`, for text that starts at `offset`. */
void lines_clear(struct lines *lines, uint64_t offset);

void lines_free(struct lines *lines);

#endif
