/* Does the tasks of the agenda. Each thread has a worker of its own. */
#ifndef BSGREP_SEARCH_WORKER_H
#define BSGREP_SEARCH_WORKER_H

#include "search/scheduler.h"
#include "search/summary.h"

/* What the workers share. The agenda lets one task at a time use `walk`, and one `summary`. */
struct shared_state {
    const struct search_options *options;
    const struct query *query;
    struct walk walk;
    struct summary summary;
    /* Waits until agenda_leads holds for `task`. False if its output is no longer wanted. */
    bool (*await_turn)(struct shared_state *shared, const struct task *task);
};

struct worker {
    struct shared_state *shared;
    struct selector selector;
    struct presenter presenter;
    struct task task;
    bool halts;         /* the search must stop */
    bool out_of_memory; /* it must do so for this reason, which is yet to be reported */
};

/* False if memory ran out. It must be freed either way, and stay where it is. */
bool worker_init(struct worker *worker, struct shared_state *shared);
void worker_free(struct worker *worker);

/* Does worker->task, between agenda_begin and agenda_end. */
void worker_perform(struct worker *worker);

#endif
