/* A bar with rate and time left, on standard error. It has no thread: whoever reports progress
   draws it when that is due. Any thread may make these calls, and each accepts NULL, which stands
   for no bar. The bar is erased when it stops, and when a signal such as Ctrl-C ends the program.
   A process has at most one at a time. */
#ifndef BSGREP_OUTPUT_PROGRESS_H
#define BSGREP_OUTPUT_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum progress_when {
    PROGRESS_AUTO, /* after 2 s, if standard error is a terminal and standard output no pipe */
    PROGRESS_ALWAYS,
    PROGRESS_NEVER,
};

#define PROGRESS_UNKNOWN UINT64_MAX

struct progress;

/* NULL if no bar is to be shown, or there is no memory for one. */
struct progress *progress_start(enum progress_when when);
void progress_stop(struct progress *progress);

/* Adds `bytes` to the work that there is in all. After PROGRESS_UNKNOWN (a pipe, a tree), and
   without any call, the bar gives amount and rate alone. */
void progress_expect(struct progress *progress, uint64_t bytes);

/* Adds `bytes` to the work done. It costs an atomic add and a look at the clock. */
void progress_advance(struct progress *progress, uint64_t bytes);

/* Put these two around each write to `fd`, standard output or standard error, without nesting them.
   They keep the bar away from it, and off the screen for as long as the last line is unfinished. */
void progress_before_write(struct progress *progress, int fd);
void progress_after_write(struct progress *progress, int fd, bool line_finished);

#endif
