/* Finds the selected lines or records of a batch, without regard to the batches before it. Each
   thread has a selector of its own. */
#ifndef BSGREP_SEARCH_SELECTOR_H
#define BSGREP_SEARCH_SELECTOR_H

#include "base/bitmap.h"
#include "search/options.h"
#include "search/query.h"

/* A "unit" is what is selected: a line, or under --record-start a record.
   All zeros is ready for use, and may be used again. */
struct selection {
    struct span whole;         /* the units that lie wholly in the batch */
    struct blank_bitmap marks; /* the last byte of each of those that is selected */
    uint64_t count;            /* of marks */
    uint64_t line_count;       /* of the batch, where anything needs it */
    bool only_counts;          /* those two numbers are all that the search needs of the batch */
    bitmap unit_ends;          /* the last byte of every unit, where selector_maps_units says so */
    /* Of records only. The text before `whole` continues a record, and that after it begins one. If
       no record begins in the batch, `whole` is empty and at its end. */
    VECTOR(bool) edges; /* whether each condition matches before `whole`, then the same after it */
};

void selection_free(struct selection *selection);

struct selector {
    const struct query *query;
    const struct search_options *options;
    struct scanner **scanners;  /* one for each term */
    bool *spill_matches;        /* whether each test matches the line that was spilled */
    struct long_line_help help; /* a spilled batch must come here before any other */
    struct lookout lookout;     /* a batch that it has looked at must come here before any other */
    bitmap ends;                /* of the lines looked at, where they are needed */
    bitmap scratch;
    struct lines spare;
};

/* False if memory ran out. It must be freed either way. */
bool selector_init(struct selector *selector, const struct query *query,
                   const struct search_options *options);
void selector_free(struct selector *selector);

/* Line numbers need a pass over the text, and a map of the lines then spares any further one. */
static inline bool selector_maps_units(const struct selector *selector)
{
    return selector->options->style.numbers || query_has_records(selector->query);
}

/* Where a line cannot be decided, the batch is cut short before it and gets a fault. */
void selector_select(struct selector *selector, struct batch *batch, struct selection *selection);

void selector_add_stats(const struct selector *selector, struct match_stats *stats);

#endif
