#include "search/capacity.h"

#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/heap.h"

enum {
    MOST_THREADS = 256,
    MEMORY_A_THREAD = 32 << 20, /* its stack, its caches, and some lines */
    DESCRIPTORS_A_THREAD = 3,   /* an open input, and two to open one by a very long path */
};

/* The cores' worth of time that a container allows, or SIZE_MAX. */
static size_t core_quota(void)
{
    char text[64] = {0};
    int fd = open("/sys/fs/cgroup/cpu.max", O_RDONLY);
    if (fd < 0)
        return SIZE_MAX;
    ssize_t size = read(fd, text, sizeof text - 1);
    (void)close(fd);
    char *end;
    unsigned long quota = strtoul(text, &end, 10);
    unsigned long period = strtoul(end, NULL, 10);
    return size > 0 && quota && period ? (quota + period - 1) / period : SIZE_MAX;
}

static size_t usable_cores(void)
{
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) ? sysconf(_SC_NPROCESSORS_ONLN)
                                                                : CPU_COUNT(&allowed);
    if (count <= 1)
        return 1;
    size_t quota = core_quota();
    return quota < (size_t)count ? quota : (size_t)count;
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

size_t capacity_threads(const struct search_options *options)
{
    size_t threads = options->threads ? options->threads : usable_cores();
    threads = threads < MOST_THREADS ? threads : MOST_THREADS;
    size_t affordable = threads > 1 ? heap_limit() / MEMORY_A_THREAD : threads;
    threads = threads < affordable ? threads : affordable;
    if (threads > 1 &&
        (options->walk.operand_count > 1 || options->walk.directories == DIRECTORIES_RECURSE))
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
