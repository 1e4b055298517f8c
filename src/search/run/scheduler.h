/* The scheduler holds the queue of work, and decides which task comes next. It does no input or
   output and takes no lock: threads call it in turn, and do the tasks that it gives them on their
   own.

   Each input is a job, with a queue of chunks that go through these steps:

       read, select     any number at once (but a stream is read by one thread at a time)
       advance          one at a time in each job, in order
       present          any number at once
       deliver          in order; only the first job's go to the sink, and the others' are held

   The earliest task is always given first. So the earliest work never waits for a thread, and a
   thread may safely wait for its chunk's turn to be written. Queues and held text are bounded. */
#ifndef BSGREP_SEARCH_RUN_SCHEDULER_H
#define BSGREP_SEARCH_RUN_SCHEDULER_H

#include "base/chooser.h"
#include "search/run/searcher.h"

enum task_kind {
    TASK_NONE,
    TASK_WALK, /* find more inputs */
    TASK_OPEN, /* and take the first chunk as far as it can go */
    TASK_TURN, /* end a pass, and likewise begin the next, if there is one */
    TASK_READ,
    TASK_SELECT,
    TASK_ADVANCE,
    TASK_PRESENT,
    TASK_DELIVER,
    TASK_CLOSE,    /* never given out; only a value of `reached` */
    TASK_CONCLUDE, /* report on the first jobs, which are done */
};

struct slot {
    struct chunk chunk;
    enum task_kind step; /* what the chunk needs next */
    bool busy;
    bool large;         /* it holds a line of many windows */
    uint64_t effort;    /* nanoseconds spent on it since it was read; 0 unless it is of a stream */
    const void *reader; /* the thread in whose cache it is */
    struct slot *next;
};

struct job {
    struct input input;
    struct buffer held; /* output that waits for the jobs before this one */
    size_t held_size;   /* the size of `held` when a task on it last ended */
    struct slot *first, *last;
    size_t slot_count, large_count;

    bool busy;      /* being opened, turned, or read in order */
    bool paused;    /* the stream has nothing more for now */
    bool exhausted; /* the last chunk has been read */
    bool finished;  /* the last chunk that matters has passed the cursor */
    bool failed;    /* no further chunk is to be delivered */
    bool done;
    struct job *next, *next_open;
};

struct task {
    enum task_kind kind;
    struct job *job; /* for TASK_WALK, unused jobs to fill, and then those that are left */
    struct slot *slot;
    size_t count;    /* of jobs to conclude, or that the walk found */
    uint64_t window; /* to read */
    bool in_order;   /* the job is read by one thread at a time */
    bool leads;      /* all that comes before the slot is written, so the task may use the sink */
    bool patient;    /* as in reader_fill_batch */
    bool timed;      /* its `effort` is wanted */
    /* Set by whoever does the task: */
    uint64_t effort;        /* nanoseconds */
    enum task_kind reached; /* the last step done for the slot, or TASK_CLOSE if the job is done */
    struct job *found, *last_found;
    bool walked_all;
};

struct scheduler {
    const struct search_options *options;
    size_t threads;
    struct job *first, *last; /* all that are not concluded */
    struct job *open;         /* those being read, in order, by `next_open` */
    struct job *unopened;     /* the first of those that wait */
    size_t job_count, open_count, unopened_count, held_size;
    bool walking, walked_all, concluding;
    uint64_t work_seen;      /* in bytes, roughly */
    struct chooser handover; /* whether one thread reads on in a stream while others search it */

    struct job *spare_jobs;
    struct slot *spare_slots;
    VECTOR(struct input_state *) spare_states;
};

/* For one thread; the caller raises `threads` as it starts more. */
void scheduler_init(struct scheduler *scheduler, const struct search_options *options,
                    struct choice_log *log);

/* The earliest task that can be done now, or TASK_NONE. Only scheduler_begin takes it. */
struct task scheduler_next(struct scheduler *scheduler);

/* More reading of the stream that `done` read from, if there is room for it. */
struct task scheduler_read_on(const struct scheduler *scheduler, const struct task *done);

/* Takes a task for `thread`, and gives it what it needs. False if memory ran out. */
bool scheduler_begin(struct scheduler *scheduler, struct task *task, const void *thread);
void scheduler_end(struct scheduler *scheduler, const struct task *task);

static inline bool scheduler_leads(const struct scheduler *scheduler, const struct task *task)
{
    return scheduler->first == task->job && task->job->first == task->slot;
}

static inline bool scheduler_is_complete(const struct scheduler *scheduler)
{
    return scheduler->walked_all && !scheduler->first;
}

/* Also closes the inputs that are still open. */
void scheduler_free(struct scheduler *scheduler);

#endif
