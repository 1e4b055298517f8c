#include "base/heap.h"

#include <malloc.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LARGE = 192 << 10, STRETCH = 16 << 20 };

/* The advice covers all of its pages, so that realloc can still move it without a copy. */
void heap_advise(void *bytes, size_t size)
{
    if (size < (size_t)2 * HUGE_PAGE_SIZE)
        return;
    size_t before = (uintptr_t)bytes % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((uint8_t *)bytes - before, before + size, MADV_HUGEPAGE);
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
    if (size >= LARGE && !atomic_flag_test_and_set(&prepared))
        prepare_stretch();
}
