/* --merge: the selected units of all inputs as one stream, always the earliest next one. All inputs
   are open at once, and each holds the output of one chunk. */
#ifndef BSGREP_SEARCH_RUN_MERGE_H
#define BSGREP_SEARCH_RUN_MERGE_H

#include "search/run/searcher.h"
#include "search/run/summary.h"

void merge_run(struct searcher *searcher, struct summary *summary);

#endif
