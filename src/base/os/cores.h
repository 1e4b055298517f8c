/* How many threads the machine leaves room for, and where they start. */
#ifndef BSGREP_BASE_OS_CORES_H
#define BSGREP_BASE_OS_CORES_H

#include <pthread.h>
#include <stdbool.h>

/* The threads that the cores, a quota of time and a limit on memory allow. At least 1. It costs
   some system calls. */
size_t capacity_cores(void);

/* The threads to start, where the user asked for `wanted`, or for no number if that is 0.
   `may_exceed_cores` is for tests. With `opens_files`, each thread needs file descriptors. */
size_t capacity_threads(size_t wanted, bool may_exceed_cores, bool opens_files);

/* The kernel may queue a new thread behind its maker for milliseconds while other cores are idle.
   This moves it off the caller's core, and leaves it free to go anywhere again. */
void capacity_send_off(pthread_t thread);

#endif
