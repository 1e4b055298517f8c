#include "base/os/pages.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" /* in the fallbacks */

#include <sys/mman.h>
#include <sys/resource.h>

#ifdef HAVE_LINUX
void *pages_map_zeros(size_t size)
{
    return mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

void pages_drop(void *pages, size_t size)
{
    (void)madvise(pages, size, MADV_DONTNEED);
}

struct page_faults pages_faults(void)
{
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_THREAD, &usage);
    return (struct page_faults){usage.ru_minflt, usage.ru_majflt};
}
#else
void *pages_map_zeros(size_t size)
{
    return MAP_FAILED;
}

void pages_drop(void *pages, size_t size)
{
    (void)posix_madvise(pages, size, POSIX_MADV_DONTNEED);
}

struct page_faults pages_faults(void)
{
    return (struct page_faults){0};
}
#endif
