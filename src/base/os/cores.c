#include "base/os/cores.h"

#include <fcntl.h>
#include <sched.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/os/cgroup.h"
#include "base/os/files.h"
#include "base/os/heap.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" /* in the fallbacks */

enum {
    MOST_THREADS = 256,
    MEMORY_PER_THREAD = 32 << 20, /* its stack, its caches, and some lines */
    DESCRIPTORS_PER_THREAD = 3,   /* an input, and two to reach one in a deep tree */
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* How many of `wanted` threads fit in memory. Libraries and patterns may have taken much of what
 * `ulimit -v` allows. */
static size_t threads_with_room(size_t wanted)
{
    size_t limit = heap_limit();
    size_t count = least(wanted, limit / MEMORY_PER_THREAD);
#ifdef MAP_ANONYMOUS
    for (; limit < SIZE_MAX && count > 1; count--) {
        size_t size = count * MEMORY_PER_THREAD;
        void *room = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (room != MAP_FAILED && !munmap(room, size))
            break;
    }
#endif
    return count;
}

size_t cores_allowed(void)
{
#ifdef HAVE_LINUX
    cpu_set_t allowed;
    if (!sched_getaffinity(0, sizeof allowed, &allowed))
        return (size_t)CPU_COUNT(&allowed);
#endif
#ifdef _SC_NPROCESSORS_ONLN
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    if (online > 1)
        return (size_t)online;
#endif
    return 1;
}

size_t cores_usable(void)
{
    size_t cores = least(cores_allowed(), MOST_THREADS);
    if (cores == 1)
        return 1;
    struct cgroup_limits limits = cgroup_own_limits();
    cores = least(cores, limits.cores);
    cores = threads_with_room(least(cores, limits.memory / MEMORY_PER_THREAD));
    return cores ? cores : 1;
}

/* Counts up to `wanted` by opening them, since any number may have been inherited. */
static size_t free_descriptors(size_t wanted)
{
    int taken[MOST_THREADS * DESCRIPTORS_PER_THREAD];
    size_t count = 0;
    while (count < wanted &&
           (taken[count] = count ? dup(taken[0]) : directory_open(AT_FDCWD, "/")) >= 0)
        count++;
    for (size_t i = 0; i < count; i++)
        (void)close(taken[i]);
    return count;
}

size_t cores_thread_count(size_t wanted, bool may_exceed_cores, bool opens_files)
{
    /* More threads than cores would only take turns, and hold up the chunks that wait for them. */
    size_t threads = wanted ? wanted : SIZE_MAX;
    if (wanted && may_exceed_cores)
        threads = threads_with_room(least(threads, MOST_THREADS));
    else if (threads > 1)
        threads = least(threads, cores_usable());
    if (threads > 1 && opens_files)
        threads = free_descriptors(threads * DESCRIPTORS_PER_THREAD) / DESCRIPTORS_PER_THREAD;
    return threads ? threads : 1;
}

void cores_move_away(pthread_t thread)
{
#ifdef HAVE_LINUX
    cpu_set_t allowed;
    int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed))
        return;
    cpu_set_t others = allowed;
    CPU_CLR((size_t)here, &others);
    if (CPU_COUNT(&others) && !pthread_setaffinity_np(thread, sizeof others, &others))
        (void)pthread_setaffinity_np(thread, sizeof allowed, &allowed);
#endif
}
