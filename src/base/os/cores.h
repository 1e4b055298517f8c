/* How many threads the machine has room for, and where they start. */
#ifndef BSGREP_BASE_OS_CORES_H
#define BSGREP_BASE_OS_CORES_H

#include <pthread.h>
#include <stdbool.h>

/* The cores that the process may run on. The fallback is all that are online, or else 1. */
size_t cores_allowed(void);

/* The same, lowered to fit a control group's quota and the limits on memory. At least 1. */
size_t cores_usable(void);

/* The threads to start, where the user asked for `wanted`, or for no number if that is 0.
   `may_exceed_cores` is for tests. With `opens_files`, each thread needs file descriptors. */
size_t cores_thread_count(size_t wanted, bool may_exceed_cores, bool opens_files);

/* Linux may queue a new thread behind its creator for milliseconds while other cores are idle. This
   moves the thread off the caller's core, without pinning it. The fallback does nothing. */
void cores_move_away(pthread_t thread);

#endif
