/* One thread's scanners, one for each term of the query. The calls are those of regex/regex.h, on
   lines as the reader gives them.

   A matcher knows one CR before a terminator as part of the line end. Where a line ends in several,
   the first stands in for the terminator during a call, so that no offset changes. */
#ifndef BSGREP_SEARCH_SELECT_SCANNERS_H
#define BSGREP_SEARCH_SELECT_SCANNERS_H

#include "search/select/field_tests.h"

struct scanners {
    const struct query *query;
    const struct search_options *options;
    struct scanner **of;
    cr_runs runs;
    struct tester tester;
};

/* False if memory ran out. They must be freed either way. */
bool scanners_init(struct scanners *scanners, const struct query *query,
                   const struct search_options *options);
void scanners_free(struct scanners *scanners);

void scanners_add_stats(const struct scanners *scanners, struct match_stats *stats);

/* The spans of all selected lines of a batch, if they were found along with its marks. */
struct early_spans {
    bool found;
    span_list spans, groups;
};

struct question {
    /* The first two set the marks, and the others are about the marked lines. */
    enum { ASK_MARK, ASK_MARK_AND_SPANS, ASK_NARROW, ASK_SPANS, ASK_WHICH } kind;
    size_t term;
    uint64_t *marks;
    span_list *spans;
    span_list *groups; /* or NULL */
    hit_list *hits;
    bool *any; /* for ASK_MARK just after a prescan, as in scanner_mark_prescanned; or NULL */
};

/* About the first `size` bytes of `lines`. */
bool scanners_ask(struct scanners *scanners, const struct lines *lines, size_t size,
                  struct question question, struct error *error);

#endif
