/* --follow: searches logs as they grow, through rotation and truncation. One thread takes a chunk
   from each log that has changed, in turn, so that none can starve the others. */
#ifndef BSGREP_SEARCH_RUN_LOGS_FOLLOWING_H
#define BSGREP_SEARCH_RUN_LOGS_FOLLOWING_H

#include "search/run/logs/resume.h"
#include "search/run/searcher.h"

/* Returns 0 once no log can make a difference any more. Under --resume it also stops at SIGINT or
   SIGTERM, and returns that signal for the caller to raise once STATE is saved. */
int follow_run(struct searcher *searcher, struct summary *summary);

#endif
