/* Runs a whole search: all inputs, on as many threads as pay, with the output of one. */
#ifndef BSGREP_SEARCH_SEARCH_H
#define BSGREP_SEARCH_SEARCH_H

#include "search/options.h"
#include "search/query.h"

struct search_result {
    bool trouble; /* it has been reported */
    uint64_t inputs, bytes, selected;
    size_t threads;
    struct match_stats stats;
};

/* Writes results to standard output, and messages to standard error. */
struct search_result search_run(const struct search_options *options, const struct query *query);

#endif
