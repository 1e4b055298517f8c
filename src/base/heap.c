#include "base/heap.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

size_t heap_limit(void)
{
    struct rlimit space;
    struct rlimit data;
    if (getrlimit(RLIMIT_AS, &space) || getrlimit(RLIMIT_DATA, &data))
        return SIZE_MAX;
    rlim_t least = space.rlim_cur < data.rlim_cur ? space.rlim_cur : data.rlim_cur;
    return least < SIZE_MAX ? (size_t)least : SIZE_MAX;
}

void heap_advise_pages(void *bytes, size_t size, int advice)
{
    size_t before = (uintptr_t)bytes % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((uint8_t *)bytes - before, before + size, advice);
}

/* The advice covers all of its pages, so that realloc can still move it without a copy. */
void heap_advise(void *bytes, size_t size)
{
    if (size >= (size_t)2 * HUGE_PAGE_SIZE)
        heap_advise_pages(bytes, size, MADV_HUGEPAGE);
}
