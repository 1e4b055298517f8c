/* One thread's scanners, one for each term of the query. The calls are those of regex/regex.h, on
   lines as the reader gives them.

   A matcher knows one CR before a terminator as part of the line end. Where a line ends in several,
   the first stands in for the terminator during a call, so that no offset changes. */
#ifndef BSGREP_SEARCH_SCANNERS_H
#define BSGREP_SEARCH_SCANNERS_H

#include "search/options.h"
#include "search/query.h"

struct scanners {
    const struct query *query;
    const struct search_options *options;
    struct scanner **of;
    span_list runs; /* from the first CR to the terminator */
};

/* False if memory ran out. They must be freed either way. */
bool scanners_init(struct scanners *scanners, const struct query *query,
                   const struct search_options *options);
void scanners_free(struct scanners *scanners);

void scanners_add_stats(const struct scanners *scanners, struct match_stats *stats);

/* Whether a run of CRs is a line end to this term. */
bool scanners_hide_cr_runs(const struct scanners *scanners, size_t term);

/* The spans of all selected lines of a batch, if they were found along with its marks. */
struct early_spans {
    bool found;
    span_list spans, groups;
};

struct question {
    enum { ASK_MARK, ASK_NARROW, ASK_SPANS, ASK_WHICH } kind;
    size_t term;
    uint64_t *marks;
    span_list *spans;
    span_list *groups; /* or NULL */
    hit_list *hits;
};

/* About the first `size` bytes of `lines`. */
bool scanners_ask(struct scanners *scanners, const struct lines *lines, size_t size,
                  struct question question, struct error *error);

#endif
