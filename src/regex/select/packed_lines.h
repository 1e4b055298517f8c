/* The marked lines of a block as a block of their own, so that an engine that works on whole blocks
   spends nothing on the others. */
#ifndef BSGREP_REGEX_SELECT_PACKED_LINES_H
#define BSGREP_REGEX_SELECT_PACKED_LINES_H

#include "regex/prefilter/literals.h"
#include "regex/select/context.h"

struct packed_lines {
    span_list lines;    /* where they were, each up to its terminator */
    struct block block; /* empty if there are none */
    uint64_t *marks;    /* zeros, for that block */
    text_buffer text;
    bitmap bits;
};

bool packed_lines_fill(struct packed_lines *packed, struct match_context *context,
                       struct block block, const uint64_t *marks);

/* The same for the lines that packed->lines lists already, in any order. */
bool packed_lines_pack(struct packed_lines *packed, struct match_context *context,
                       struct block block);

/* Gives each line, in the marks of the block that it came from, the mark that it has here. With
   `add`, no mark is cleared. */
void packed_lines_return_marks(const struct packed_lines *packed, bool add, uint64_t *marks);

void packed_lines_close(struct packed_lines *packed);

struct odd_lines {
    bitmap places, marks;
};

/* Marks the lines that a prefilter must let through because they may spell a literal oddly.
   `*marks` is left NULL if there cannot be any. */
bool odd_lines_mark(struct odd_lines *lines, struct match_context *context,
                    const struct odd_spellings *spellings, struct block block, uint64_t **marks);
void odd_lines_close(struct odd_lines *lines);

#endif
