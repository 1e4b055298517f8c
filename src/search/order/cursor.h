/* The state that is carried from one batch of an input to the next: line numbers, -m, context, the
   time, whether the input has turned binary, and the record that spans batches. Batches pass the
   cursor one at a time and in order, so it does as little as it can, and leaves the rest to
   present_passage. */
#ifndef BSGREP_SEARCH_ORDER_CURSOR_H
#define BSGREP_SEARCH_ORDER_CURSOR_H

#include "search/order/tail.h"
#include "search/report/presenter.h"

/* The record whose end has not been seen. */
struct open_record {
    bool begun;
    bool waits;   /* the end of the input does not end it; set by the caller */
    bool settled; /* it has been selected and presented as far as it went */
    bool muted; /* the rest of it is not presented: it is older than --tail=0, or has had its row */
    VECTOR(uint8_t) verdicts; /* of each condition: the first that was not VERDICT_MISSING */
    struct lines text;        /* where the report needs it */
    uint64_t lines_before, start, end;
    instant time;
    bitmap marks;
};

/* All zeros is ready for cursor_start. */
struct cursor {
    uint64_t selected;
    struct tail tail;
    const char *member; /* the name for what the tail keeps */
    bool has_record_start;
    size_t lines_without_start; /* counted only until there are several */

    /* The rest starts afresh in each member of an archive. */
    uint64_t limit;           /* on `selected` */
    uint64_t selected_before; /* in earlier members */
    uint64_t line_count;
    uint64_t end; /* the offset up to which the text was searched, or that of reaching `limit` */
    uint64_t lines_end; /* the offset after the last line, or 0 */
    bool in_last_line;  /* that line has no terminator */
    uint64_t first_nul;
    instant time;   /* the last stamp */
    instant latest; /* among those that were read */
    bool has_lines;
    bool has_printed; /* under --passthru */
    bool binary, binary_matched;
    bool mid_line;  /* the last selected line was cut, and more of it is to come */
    bool finished;  /* no more batches are needed */
    bool ends_pass; /* the pass has finished, and the next begins at `resume_at` */
    bool continued; /* `resume_at` is a cut in a long line */
    uint64_t resume_at;
    bool past_until; /* it has finished because of --sorted and --until */
    struct context context;
    struct open_record record;
};

/* Turns to the start of a text. It keeps `selected` and the tail. */
void cursor_start(struct cursor *cursor, uint64_t limit);
void cursor_free(struct cursor *cursor);

/* Takes the next chunk, after selector_select. Sets its passage, and may begin its piece. Clears
   the batch's fault if the search does not get that far, and otherwise makes its line absolute. */
void cursor_advance(struct cursor *cursor, struct presenter *presenter, struct chunk *chunk);

/* For a log that has gone quiet: presents the open record in the chunk's piece, if it is selected
   as it stands. */
void cursor_settle(struct cursor *cursor, struct presenter *presenter, struct chunk *chunk);

static inline bool cursor_has_unsettled_record(const struct cursor *cursor)
{
    return cursor->record.begun && !cursor->record.settled;
}

static inline void cursor_check_limit(struct cursor *cursor)
{
    cursor->finished |=
        cursor->selected == cursor->limit && !cursor->context.pending && !cursor->mid_line;
}

#endif
