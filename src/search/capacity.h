/* How many threads the machine leaves room for, and where they start. */
#ifndef BSGREP_SEARCH_CAPACITY_H
#define BSGREP_SEARCH_CAPACITY_H

#include <pthread.h>

#include "search/options.h"

/* The threads that the cores, a quota of time and a limit on memory allow. At least 1. It costs
   some system calls. */
size_t capacity_cores(void);

/* Of those, as many as the search may use. */
size_t capacity_threads(const struct search_options *options);

/* The kernel may queue a new thread behind its maker for milliseconds while other cores are idle.
   This moves it off the caller's core, and leaves it free to go anywhere again. */
void capacity_send_off(pthread_t thread);

#endif
