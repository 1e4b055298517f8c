/* Runs a whole search. */
#ifndef BSGREP_SEARCH_SEARCH_H
#define BSGREP_SEARCH_SEARCH_H

#include "search/run/searcher.h"

struct search_result {
    bool trouble;   /* it has been reported */
    bool succeeded; /* enough was selected for an exit status of 0 */
    uint64_t inputs, bytes, selected;
    size_t threads;
    struct search_stats stats;
};

/* Writes results to standard output, and messages to standard error. */
struct search_result search_run(const struct search_options *options, const struct query *query);

#endif
