/* A chunk is a batch of lines on its way from the reader to the output, with all that the steps on
   that way have found out about it. */
#ifndef BSGREP_SEARCH_SELECT_CHUNK_H
#define BSGREP_SEARCH_SELECT_CHUNK_H

#include "search/select/long_lines.h"
#include "search/select/passage.h"
#include "search/select/times.h"

struct selection {
    struct span whole;         /* the units that lie wholly in the batch */
    struct blank_bitmap marks; /* the last byte of each of those that is selected */
    uint64_t count;            /* of marks */
    uint64_t line_count;       /* of the batch, where anything needs it */
    bool only_counts;          /* those two numbers are all that the search needs of the batch */
    bitmap unit_ends;          /* the last byte of every unit */
    bool has_unit_ends;        /* always where numbers or records are needed */
    struct batch_times times;
    struct early_spans early;
    struct known_values known;

    /* Of records only. The text before `whole` continues a record, and that after it begins one. If
       no record begins in the batch, `whole` is empty and at its end. */
    VECTOR(uint8_t)
    edges; /* each condition's enum verdict on the text before `whole`, then after it */
};

/* Where the text of a selected unit ends in a piece, for --merge. */
struct timed_text {
    instant time;
    size_t end;
};

/* A part of one input's output. */
struct piece {
    const struct label *label;
    const struct reader *reader; /* for the text of elided lines */
    struct buffer text;
    VECTOR(struct timed_text) timed;
    uint64_t matches;   /* spans in the selected lines, for --json */
    bool hid_text;      /* something was left out for an encoding error */
    struct fault fault; /* it comes after `text`, and nothing more is added */
};

/* All zeros is ready for use, and may be used again. */
struct chunk {
    struct batch batch;
    struct line_joins joins;
    uint64_t absorbed_end; /* chunk_lines_end of those that it has absorbed, or 0 */

    const struct time_frame *frame;
    struct selection selection;
    struct passage passage; /* what the cursor left to be presented, if `lines` is set */
    struct piece piece;
};

void chunk_free(struct chunk *chunk);

/* The offset after its last line, or 0 if it has none. */
uint64_t chunk_lines_end(const struct chunk *chunk);

/* Adds the counts of `next` to the chunk before it, if the search needs nothing else of `next`.
 * Both must be waiting for the cursor. Returns whether it did. */
bool chunk_absorb(struct chunk *chunk, const struct chunk *next);

#endif
