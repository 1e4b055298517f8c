#include "base/os/cores.h"

#include <fcntl.h>
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/heap.h"
#include "base/os/cgroup.h"

enum {
    MOST_THREADS = 256,
    MEMORY_A_THREAD = 32 << 20, /* its stack, its caches, and some lines */
    DESCRIPTORS_A_THREAD = 3,   /* an open input, and two to open one by a very long path */
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Up to `wanted`. Libraries and patterns may have taken much of what `ulimit -v` allows. */
static size_t threads_with_room(size_t wanted)
{
    size_t limit = heap_limit();
    size_t count = least(wanted, limit / MEMORY_A_THREAD);
    for (; limit < SIZE_MAX && count > 1; count--) {
        size_t size = count * MEMORY_A_THREAD;
        void *room = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (room != MAP_FAILED && !munmap(room, size))
            break;
    }
    return count;
}

size_t capacity_cores(void)
{
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) ? sysconf(_SC_NPROCESSORS_ONLN)
                                                                : CPU_COUNT(&allowed);
    if (count <= 1)
        return 1;
    struct cgroup_limits limits = cgroup_limits("/proc/self/cgroup", "/sys/fs/cgroup");
    size_t cores = least(least((size_t)count, limits.cores), MOST_THREADS);
    cores = threads_with_room(least(cores, limits.memory / MEMORY_A_THREAD));
    return cores ? cores : 1;
}

/* Up to `wanted`. Only trying can tell, since any number may have been inherited. */
static size_t free_descriptors(size_t wanted)
{
    int taken[MOST_THREADS * DESCRIPTORS_A_THREAD];
    size_t count = 0;
    while (count < wanted && (taken[count] = count ? dup(taken[0]) : open("/", O_PATH)) >= 0)
        count++;
    for (size_t i = 0; i < count; i++)
        (void)close(taken[i]);
    return count;
}

size_t capacity_threads(size_t wanted, bool may_exceed_cores, bool opens_files)
{
    /* More threads than cores would only take turns, and hold up the chunks that wait for them. */
    size_t threads = wanted ? wanted : SIZE_MAX;
    if (wanted && may_exceed_cores)
        threads = threads_with_room(least(threads, MOST_THREADS));
    else if (threads > 1)
        threads = least(threads, capacity_cores());
    if (threads > 1 && opens_files)
        threads = free_descriptors(threads * DESCRIPTORS_A_THREAD) / DESCRIPTORS_A_THREAD;
    return threads ? threads : 1;
}

void capacity_send_off(pthread_t thread)
{
    cpu_set_t allowed;
    int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed))
        return;
    cpu_set_t others = allowed;
    CPU_CLR((size_t)here, &others);
    if (CPU_COUNT(&others) && !pthread_setaffinity_np(thread, sizeof others, &others))
        (void)pthread_setaffinity_np(thread, sizeof allowed, &allowed);
}
