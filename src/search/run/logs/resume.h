/* The logs of a run under --resume or --follow, and STATE, which changes only after the output that
   it accounts for has been written. */
#ifndef BSGREP_SEARCH_RUN_LOGS_RESUME_H
#define BSGREP_SEARCH_RUN_LOGS_RESUME_H

#include <signal.h>

#include "input/logs/state_file.h"
#include "search/run/summary.h"

struct resume {
    struct logs logs;
    struct state_file state; /* only under --resume */
    bool is_first_run;       /* there was no STATE, so --tail applies */
    size_t next_input;
    uint64_t saved_output; /* the bytes that had been written when STATE was last saved */
    sigset_t signals;      /* that were blocked before */
};

/* Opens STATE, if there is to be one. Unless the logs are to be followed, it also surveys them.
   False after an error, which it has reported. resume_end must follow either way. */
bool resume_begin(struct resume *resume, struct summary *summary);

/* As walk_next, but under --resume it gives the next log instead. */
enum walk_result resume_next_input(struct summary *summary, struct walk *walk, struct input *input);

/* Warns of the logs that have `has_gap`. */
void resume_warn_of_gaps(struct resume *resume, struct summary *summary);

/* Saves STATE, unless anything has gone wrong with the search or its output. The reader of a pipe
   gets so many `milliseconds` to take what was written. A failure aborts the search. */
void resume_save(struct resume *resume, struct summary *summary, int milliseconds);

/* If the output is a closed pipe, this raises SIGPIPE. */
void resume_end(struct resume *resume, const struct summary *summary);

#endif
