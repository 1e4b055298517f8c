/* Prints the counts, names and messages of each input after its search, and the totals at the end.
 */
#ifndef BSGREP_SEARCH_RUN_SUMMARY_H
#define BSGREP_SEARCH_RUN_SUMMARY_H

#include "output/json.h"
#include "output/sink.h"
#include "search/run/undated.h"

struct summary {
    const struct search_options *options;
    struct sink sink;
    struct resume *resume; /* under --resume and --follow, or else NULL */
    struct buffer text;    /* on its way to the sink */
    struct json_stats totals;
    struct undated undated;
    bool trouble;   /* some input was not searched to its end */
    bool succeeded; /* enough was selected for an exit status of 0; set by summary_finish */
    bool aborted;   /* the search cannot go on */
};

/* `summary` must stay where it is. */
void summary_start(struct summary *summary, const struct search_options *options);

/* Reports on the next input, whose output has all gone to the sink. */
void summary_add(struct summary *summary, struct input *input);

/* The same for a member of it that is not the last.  */
void summary_add_member(struct summary *summary, const struct input *input);

void summary_abort_for_memory(struct summary *summary);

/* Whether any further input could make a difference. */
bool summary_wants_more(const struct summary *summary);

/* Merges this thread's `totals`, prints the table, which `threads` may sort, saves STATE, and frees
 * the summary.
 */
void summary_finish(struct summary *summary, struct totals *totals, const struct query *query,
                    size_t threads);

#endif
