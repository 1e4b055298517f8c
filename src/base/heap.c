#include "base/heap.h"

#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { SMALL_SEARCH = 152 << 10, LARGE = 192 << 10, STRETCH = 16 << 20 };

size_t heap_limit(void)
{
    struct rlimit space;
    struct rlimit data;
    if (getrlimit(RLIMIT_AS, &space) || getrlimit(RLIMIT_DATA, &data))
        return SIZE_MAX;
    rlim_t least = space.rlim_cur < data.rlim_cur ? space.rlim_cur : data.rlim_cur;
    return least < SIZE_MAX ? (size_t)least : SIZE_MAX;
}

static void advise(void *bytes, size_t size, int advice)
{
    size_t before = (uintptr_t)bytes % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((uint8_t *)bytes - before, before + size, advice);
}

/* The advice covers all of its pages, so that realloc can still move it without a copy. */
void heap_advise(void *bytes, size_t size)
{
    if (size >= (size_t)2 * HUGE_PAGE_SIZE)
        advise(bytes, size, MADV_HUGEPAGE);
}

/* The first allocation makes glibc's heap, with the padding after it. */
void heap_start(void)
{
#if defined(M_TOP_PAD) && defined(MADV_POPULATE_WRITE)
    void *first = mallopt(M_TOP_PAD, 2 * SMALL_SEARCH) ? malloc(1) : NULL;
    if (first)
        advise(first, SMALL_SEARCH, MADV_POPULATE_WRITE);
    free(first);
#endif
}

#ifdef M_ARENA_MAX

/* Grows glibc's heap by a stretch, which all threads are to share and which is not to be trimmed.
   What comes before its first huge page stays allocated, and is never touched. */
static void prepare_stretch(void)
{
    static void *volatile front;
    (void)mallopt(M_ARENA_MAX, 1);
    (void)mallopt(M_TRIM_THRESHOLD, 2 * STRETCH);
    (void)mallopt(M_MMAP_THRESHOLD, 2 * STRETCH);
    void *stretch = malloc(STRETCH);
    (void)mallopt(M_MMAP_THRESHOLD, STRETCH / 2);
    if (!stretch)
        return;
    heap_advise(stretch, STRETCH);
    void *shrunk = realloc(stretch, HUGE_PAGE_SIZE - (uintptr_t)stretch % HUGE_PAGE_SIZE);
    front = shrunk ? shrunk : stretch;
    (void)front;
}

#else

static void prepare_stretch(void)
{
}

#endif

void heap_expect(size_t size)
{
    static atomic_flag prepared = ATOMIC_FLAG_INIT;
    if (size >= LARGE && !atomic_flag_test_and_set(&prepared) && heap_limit() / 16 >= STRETCH)
        prepare_stretch();
}
