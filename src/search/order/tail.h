/* Keeps the last selected units of an input with their context, for --tail. They are kept as text,
   and presented only when the input has ended.

   The text is a queue of blocks, so old units are dropped a block at a time and nothing moves.
   Beside its text a unit takes a few bytes. */
#ifndef BSGREP_SEARCH_ORDER_TAIL_H
#define BSGREP_SEARCH_ORDER_TAIL_H

#include "search/report/context.h"

/* Units of one input, or of one member of an archive. */
struct tail_block {
    struct tail_block *next;
    struct lines text;
    VECTOR(uint8_t) units; /* numbers of variable length: see put_unit */
    uint64_t selected;
    uint64_t last_line; /* the lines before the last unit */
    instant last_time;
    char member[]; /* its name, or empty */
};

/* All zeros keeps nothing. */
struct tail {
    bool keeps;
    struct tail_block *first, *last;
    uint64_t selected;
    /* Set by tail_trim. Of the units that are left, the first `unwanted` are not shown, and the
       `leading` after those are context, even if they were selected. */
    uint64_t unwanted, leading;
    bool needs_separator;
};

/* Forgets all units, and frees them. */
void tail_clear(struct tail *tail);

/* Unmarks all but the last `count` selected units of a passage, which alone can be kept. */
void tail_thin(struct passage *passage, uint64_t count);

/* Adds the listed units of `lines`, which are from `member`. False if memory ran out. */
bool tail_keep(struct tail *tail, const struct search_options *options, const struct lines *lines,
               uint64_t lines_before, const struct listing *listing, const char *member);

/* How the output of a tail begins. */
struct tail_start {
    uint64_t offset; /* in the input, or less */
    instant time;    /* of the first selected unit */
};

/* Once the input has ended: finds which units are to be shown. */
struct tail_start tail_trim(struct tail *tail, const struct search_options *options);

/* Lists what is to be shown of the first block, with the line numbers. */
void tail_list_first(struct tail *tail, const struct search_options *options,
                     struct listing *listing);
void tail_drop_first(struct tail *tail);

#endif
