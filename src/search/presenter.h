/* Turns selected lines into output, or into the counts of --tally and --count-each. It asks where
   and which patterns match only if the report needs that. Each thread has a presenter of its own.
 */
#ifndef BSGREP_SEARCH_PRESENTER_H
#define BSGREP_SEARCH_PRESENTER_H

#include "output/tally.h"
#include "search/context.h"
#include "search/selector.h"

/* A part of one input's output. */
struct piece {
    const struct label *label;
    const struct reader *reader; /* for the text of elided lines */
    struct buffer text;
    uint64_t matches;   /* spans in the selected lines, for --json */
    bool hid_text;      /* something was left out for an encoding error */
    struct fault fault; /* it comes after `text`, and nothing more is added */
};

struct presenter {
    struct selector *selector;
    const struct search_options *options;
    struct listing listing;
    bitmap marks;
    span_list spans;
    hit_list hits;
    VECTOR(size_t) patterns;
    struct tally tally;
    uint64_t *pattern_counts; /* for --count-each */
};

/* Whether a search with these options calls scanner_spans, and scanner_which. */
bool presenter_wants_spans(const struct search_options *options);
bool presenter_wants_which(const struct search_options *options);

/* False if memory ran out. It must be freed either way. */
bool presenter_init(struct presenter *presenter, struct selector *selector);
void presenter_free(struct presenter *presenter);

/* Adds a passage to `piece`, and returns the trail at its end. */
struct trail present_passage(struct presenter *presenter, const struct passage *passage,
                             struct piece *piece);

/* Adds to `piece` the units of `lines` that are in presenter->listing. */
void present_listing(struct presenter *presenter, const struct lines *lines, uint64_t lines_before,
                     struct piece *piece);

/* Adds the counts of `other` to those of `presenter`. False if memory ran out. */
bool presenter_merge(struct presenter *presenter, const struct presenter *other);

#endif
