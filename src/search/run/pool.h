/* Searches all inputs on as many threads as pay, with the output of one. */
#ifndef BSGREP_SEARCH_RUN_POOL_H
#define BSGREP_SEARCH_RUN_POOL_H

#include "search/run/searcher.h"
#include "search/run/summary.h"

/* The caller works too, with `searcher`. Returns the number of
   threads that there were. */
size_t pool_run(struct searcher *searcher, struct summary *summary, struct search_stats *stats);

#endif
