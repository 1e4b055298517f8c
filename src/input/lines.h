/* A stretch of an input's text in memory, padded as a block must be. It remembers where bytes were
   left out, so that each of the others keeps its offset in the input. */
#ifndef BSGREP_INPUT_LINES_H
#define BSGREP_INPUT_LINES_H

#include "base/scan.h"
#include "base/vector.h"

/* Bytes were left out just before text[at], which has `offset` in the input. A gap before a line is
   padding, or other lines. A line with a gap inside it is "elided": only its offsets are valid, not
   its text. */
struct gap {
    size_t at;
    uint64_t offset;
};

/* All zeros is empty. */
struct lines {
    uint8_t *text;
    size_t size;
    uint64_t offset; /* of text[0], unless a gap says otherwise */
    VECTOR(struct gap) gaps;
    bool ascii;
    bool has_elided;   /* some line may be */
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

/* These four return false if memory ran out. */

/* Makes room for `more` bytes after the text, which may move. */
bool lines_reserve(struct lines *lines, size_t more);

/* Appends `part` of `from`, which in the input comes next after `lines`. */
bool lines_append(struct lines *lines, const struct lines *from, struct span part);

/* Records that text[at] has `offset` in the input. No gap may come after `at`. */
bool lines_add_gap(struct lines *lines, size_t at, uint64_t offset);

/* Drops `size` bytes of the first line, which must leave one, and elides it. It starts at `offset`
   in the input. There must be no gaps yet. */
bool lines_elide(struct lines *lines, size_t size, uint64_t offset);

static inline bool lines_is_elided(const struct lines *lines, struct span line)
{
    return lines->has_elided &&
           lines_offset(lines, line.end) - lines_offset(lines, line.start) != line.end - line.start;
}

/* Forgets the first `size` bytes, without moving the others. */
void lines_drop(struct lines *lines, size_t size);

/* Empties `lines`, for text that starts at `offset`. */
void lines_clear(struct lines *lines, uint64_t offset);

void lines_free(struct lines *lines);

#endif
