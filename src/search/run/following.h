/* --follow: searches files as they grow, by name, through rotation and truncation. One thread takes
   a chunk from each file that has changed, in turn, so that none can starve the others. */
#ifndef BSGREP_SEARCH_RUN_FOLLOWING_H
#define BSGREP_SEARCH_RUN_FOLLOWING_H

#include "search/run/searcher.h"
#include "search/run/summary.h"

/* Returns once no file can make a difference any more. */
void follow_run(struct searcher *searcher, struct summary *summary);

#endif
