/* What Linux can tell about, and do with, the pages of a mapping. */
#ifndef BSGREP_BASE_OS_PAGES_H
#define BSGREP_BASE_OS_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* Maps readable zeros, for munmap to release. MAP_FAILED on failure, which is the fallback. */
void *pages_map_zeros(size_t size);

/* Stops pages of a mapped file from counting as this process's memory, until they are read again.
   The fallback is only a hint. */
void pages_drop(void *pages, size_t size);

struct page_faults {
    long minor; /* on cached pages */
    long major; /* that waited for a device */
};

/* Those that the calling thread has taken. The fallback is zeros. */
struct page_faults pages_faults(void);

#endif
