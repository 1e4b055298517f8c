/* Does the tasks of the scheduler. Each thread has a worker of its own. */
#ifndef BSGREP_SEARCH_RUN_WORKER_H
#define BSGREP_SEARCH_RUN_WORKER_H

#include "search/run/scheduler.h"
#include "search/run/summary.h"

/* What the workers share. The scheduler lets one task at a time use `walk`, and one `summary`. */
struct shared_state {
    const struct search_options *options;
    const struct query *query;
    struct walk walk;
    struct summary *summary;
    /* Waits until scheduler_leads holds for `task`. False if its output is no longer wanted. */
    bool (*await_turn)(struct shared_state *shared, const struct task *task);
};

struct worker {
    struct shared_state *shared;
    struct searcher *searcher;
    struct task task;
    bool halts;         /* the search must stop */
    bool out_of_memory; /* it must do so for this reason, which is yet to be reported */
};

/* Does worker->task, between scheduler_begin and scheduler_end. */
void worker_perform(struct worker *worker);

#endif
