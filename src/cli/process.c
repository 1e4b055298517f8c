#include "cli/process.h"

#include <malloc.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "base/heap.h"
#include "input/mapping.h"

#if defined(M_ARENA_MAX) && defined(MADV_POPULATE_WRITE)
enum {
    SMALL_SEARCH = 152 << 10, /* what one needs */
    STRETCH = 16 << 20,
    CORES_AN_ARENA = 4,
};

/* Threads allocate only while their scratch grows, so a few can share an arena and its huge pages.
   Each further one reserves 64 MiB of address space. */
static int arena_count(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed)
               ? 1
               : (CPU_COUNT(&allowed) + CORES_AN_ARENA - 1) / CORES_AN_ARENA;
}

/* What lies before the heap's beginning. It stays allocated, and is never touched. */
static uint8_t *volatile front;

static size_t front_size(const uint8_t *start)
{
    return HUGE_PAGE_SIZE - ((uintptr_t)start + SMALL_SEARCH) % HUGE_PAGE_SIZE;
}

/* In a virtual machine, the first touch of a small page can take as long as searching 100 KB. So
   the heap begins with a few that are brought in by one call, and goes on where huge pages can. */
static void prepare_heap(void)
{
    size_t limit = heap_limit();
    (void)mallopt(M_ARENA_MAX, limit < SIZE_MAX / 2 ? 1 : arena_count());
    if (limit / 16 < STRETCH || !mallopt(M_TOP_PAD, STRETCH))
        return;
    (void)mallopt(M_TRIM_THRESHOLD, 2 * STRETCH);
    (void)mallopt(M_MMAP_THRESHOLD, STRETCH / 2);
    uint8_t *first = malloc(1);
    if (!first)
        return;
    if (!(front = realloc(first, front_size(first)))) {
        free(first);
        return;
    }
    heap_advise_pages(front + front_size(front), SMALL_SEARCH, MADV_POPULATE_WRITE);
    (void)mallopt(M_TOP_PAD, 2 * SMALL_SEARCH);
}

void process_use_huge_pages(void)
{
    if (front)
        heap_advise(front + front_size(front) + SMALL_SEARCH,
                    STRETCH - HUGE_PAGE_SIZE - SMALL_SEARCH);
}
#else
static void prepare_heap(void)
{
}

void process_use_huge_pages(void)
{
}
#endif

static void catch_bus_errors(void)
{
    struct sigaction action = {.sa_handler = mapping_on_bus_error, .sa_flags = SA_NODEFER};
    sigset_t bus;
    (void)sigemptyset(&bus);
    (void)sigaddset(&bus, SIGBUS);
    (void)sigaction(SIGBUS, &action, NULL);
    (void)sigprocmask(SIG_UNBLOCK, &bus, NULL);
}

void process_start(void)
{
    prepare_heap();
    catch_bus_errors();
}

void process_allow_many_files(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files))
        return;
    files.rlim_cur = files.rlim_max;
    (void)setrlimit(RLIMIT_NOFILE, &files);
}
