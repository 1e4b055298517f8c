/* Turns selected lines into output, or adds them to the table of --tally and the like.
   Each thread has a presenter of its own. */
#ifndef BSGREP_SEARCH_REPORT_PRESENTER_H
#define BSGREP_SEARCH_REPORT_PRESENTER_H

#include "search/report/context.h"
#include "search/report/details.h"
#include "search/report/totals.h"
#include "search/select/chunk.h"

struct presenter {
    const struct query *query;
    const struct search_options *options;
    struct timekeeper *timekeeper;
    struct details details;
    struct listing listing;
    VECTOR(size_t) patterns;
    struct buffer replacement;
    struct totals totals;
};

/* False if memory ran out. It must be freed either way. */
bool presenter_init(struct presenter *presenter, struct scanners *scanners,
                    struct timekeeper *timekeeper);
void presenter_free(struct presenter *presenter);

/* Adds a passage to `piece`, and returns the trail at its end. */
struct trail present_passage(struct presenter *presenter, const struct passage *passage,
                             struct piece *piece);

/* Only lists it, in presenter->listing. */
struct trail presenter_list(struct presenter *presenter, const struct passage *passage);

/* Adds to `piece` the units of `lines` that are in presenter->listing. `lines_before` is the number
   of lines before that text, unless the listing has its own numbers. */
void present_listing(struct presenter *presenter, const struct lines *lines, uint64_t lines_before,
                     struct piece *piece);

#endif
