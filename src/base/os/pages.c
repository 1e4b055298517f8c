#include "base/os/pages.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" /* in the fallbacks */

#include <sys/mman.h>
#include <sys/resource.h>

#ifdef HAVE_LINUX
void *pages_map_zeros(size_t size)
{
    return mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

bool pages_cached(void *page)
{
    unsigned char state = 0;
    return !mincore(page, 1, &state) && state & 1;
}

void pages_drop(void *pages, size_t size)
{
    (void)madvise(pages, size, MADV_DONTNEED);
}

long pages_faults(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) ? 0 : usage.ru_minflt + usage.ru_majflt;
}
#else
void *pages_map_zeros(size_t size)
{
    return MAP_FAILED;
}

bool pages_cached(void *page)
{
    return false;
}

void pages_drop(void *pages, size_t size)
{
    (void)posix_madvise(pages, size, POSIX_MADV_DONTNEED);
}

long pages_faults(void)
{
    return 0;
}
#endif
