/* All that one batch of an input owes to those before it: line numbers, -m, context, whether the
   input has turned binary, and the record that spans batches. Batches pass the cursor one at a time
   and in order, so it does as little as it can, and leaves the rest to present_passage. */
#ifndef BSGREP_SEARCH_CURSOR_H
#define BSGREP_SEARCH_CURSOR_H

#include "search/presenter.h"

/* A batch on its way from the reader to the output. All zeros is ready for use. */
struct chunk {
    struct batch batch;
    struct selection selection;
    struct passage passage; /* what the cursor left to be presented, if `lines` is set */
    struct piece piece;
};

void chunk_free(struct chunk *chunk);

/* Of two chunks in a row that wait for the cursor, lets the first stand for both, if nothing
   matters of the second but its counts. */
bool chunk_absorb(struct chunk *chunk, const struct chunk *next);

/* The record whose end has not been seen. */
struct open_record {
    bool begun;
    bool settled;         /* it has been selected and presented as far as it went */
    VECTOR(bool) matches; /* whether each condition matches it so far */
    struct lines text;    /* where the report needs it */
    uint64_t lines_before, end;
    bitmap marks;
};

/* All zeros is ready for cursor_start. */
struct cursor {
    uint64_t limit; /* on `selected` */
    uint64_t selected;
    uint64_t line_count;
    uint64_t end; /* the offset up to which the text was searched, or that of reaching `limit` */
    bool binary, binary_matched;
    bool mid_line; /* the last selected line was cut, and more of it is to come */
    bool finished; /* no more is needed of the input */
    struct context context;
    struct open_record record;
};

void cursor_start(struct cursor *cursor, uint64_t limit);
void cursor_free(struct cursor *cursor);

/* Takes the next chunk, after selector_select. Sets its passage, and may begin its piece. Clears
   the batch's fault if the search does not get that far, and otherwise makes its line absolute. */
void cursor_advance(struct cursor *cursor, struct presenter *presenter, struct chunk *chunk);

#endif
