#include "base/os/heap.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef HAVE_LINUX
#include <malloc.h>
#endif

#include "base/os/cores.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" /* in the fallbacks */

enum {
    SMALL_SEARCH = 200 << 10, /* the heap that a search of one small file needs */
    FIRST_GROWTH = 16 << 20,
    CORES_PER_ARENA = 4,
};

/* An allocation that is never touched or freed. It places the next SMALL_SEARCH bytes of the heap
   just before the start of a huge page. */
static uint8_t *volatile spacer;

static size_t spacer_size(const uint8_t *start)
{
    return HUGE_PAGE_SIZE - ((uintptr_t)start + SMALL_SEARCH) % HUGE_PAGE_SIZE;
}

size_t heap_limit(void)
{
    struct rlimit space;
    struct rlimit data;
    if (getrlimit(RLIMIT_AS, &space) || getrlimit(RLIMIT_DATA, &data))
        return SIZE_MAX;
    rlim_t least = space.rlim_cur < data.rlim_cur ? space.rlim_cur : data.rlim_cur;
    return least != RLIM_INFINITY && (uintmax_t)least < SIZE_MAX ? (size_t)least : SIZE_MAX;
}

#ifdef MADV_HUGEPAGE
/* Covers whole pages, so that realloc can still move the allocation without a copy. */
static void advise(void *bytes, size_t size, int advice)
{
    size_t before = (uintptr_t)bytes % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((uint8_t *)bytes - before, before + size, advice);
}
#endif

void heap_advise(void *bytes, size_t size)
{
#ifdef MADV_HUGEPAGE
    if (size >= ((uintptr_t)bytes % HUGE_PAGE_SIZE ? 2U : 1U) * HUGE_PAGE_SIZE)
        advise(bytes, size, MADV_HUGEPAGE);
#endif
}

/* The heap begins with a few small pages that one call brings in, and goes on in huge pages. */
void heap_prepare(void)
{
#if defined(M_ARENA_MAX) && defined(MADV_POPULATE_WRITE)
    /* Threads allocate only while their scratch grows, so a few can share an arena and its huge
       pages. Each further arena reserves 64 MiB of address space. */
    size_t limit = heap_limit();
    size_t arenas = limit < SIZE_MAX / 2 ? 1 : (cores_allowed() - 1) / CORES_PER_ARENA + 1;
    (void)mallopt(M_ARENA_MAX, (int)arenas);
    if (limit / 16 < FIRST_GROWTH || !mallopt(M_TOP_PAD, FIRST_GROWTH))
        return;
    (void)mallopt(M_TRIM_THRESHOLD, 2 * FIRST_GROWTH);
    (void)mallopt(M_MMAP_THRESHOLD, FIRST_GROWTH / 2);
    uint8_t *first = malloc(1);
    if (!first || !(spacer = realloc(first, spacer_size(first)))) {
        free(first);
        return;
    }
    advise(spacer + spacer_size(spacer), SMALL_SEARCH, MADV_POPULATE_WRITE);
    (void)mallopt(M_TOP_PAD, 2 * SMALL_SEARCH);
#endif
}

void heap_use_huge_pages(void)
{
    if (spacer)
        heap_advise(spacer + spacer_size(spacer) + SMALL_SEARCH,
                    FIRST_GROWTH - HUGE_PAGE_SIZE - SMALL_SEARCH);
}
