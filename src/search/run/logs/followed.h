/* The search of one followed log. Private to following.c.

   A log has one cursor, which is in one of its files at a time. Only a few logs have a reader, with
   its buffers. The others are parked, and open their file again where they left it. */
#ifndef BSGREP_SEARCH_RUN_LOGS_FOLLOWED_H
#define BSGREP_SEARCH_RUN_LOGS_FOLLOWED_H

#include "input/logs/watch.h"
#include "search/run/logs/following.h"

enum { MOST_READERS = 64 };

struct followed {
    struct input input;
    bool caught_up;      /* it has been at its end once */
    bool surveyed;       /* nothing of it has been read since the last survey */
    int failure;         /* the errno of its name that was last reported */
    uint64_t record_due; /* when the open record has been quiet for long enough, or 0 */
};

struct follower {
    struct searcher *searcher;
    struct summary *summary;
    struct watcher watcher;
    struct chunk chunk;
    struct followed *writer;                /* whose output is in the chunk */
    struct followed *readers[MOST_READERS]; /* those that are not parked, and NULLs */
    size_t next_reader;                     /* where to look for one to park */
    bool needs_survey;
    bool seeks_tail;   /* some log has not found where to start, which a first STATE must say */
    bool is_satisfied; /* some log has ended by -m or -l */
};

/* Writes the chunk's piece. `context` is the follower. */
void follower_write(void *context);

/* NULL if memory ran out. */
struct followed *followed_new(struct follower *follower, struct log *log);

/* Completes its outcome. */
void followed_close(struct follower *follower, struct followed *followed);
void followed_free(struct follower *follower, struct followed *followed);

/* Does a bounded amount of what is due. Returns whether the log is still to be followed. */
bool followed_serve(struct follower *follower, struct followed *followed);

/* Lets go of `file`, as far as that is needed. */
void followed_let_go(struct follower *follower, struct followed *followed,
                     const struct log_file *file, enum departure how);

#endif
