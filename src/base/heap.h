/* Spares page faults. In a virtual machine, the first touch of a small page can take as long as
   searching 100 KB. Nothing here can fail, or changes a setting. */
#ifndef BSGREP_BASE_HEAP_H
#define BSGREP_BASE_HEAP_H

#include <stddef.h>

enum { HUGE_PAGE_SIZE = 2 << 20 };

/* The bytes that `ulimit -v` and `ulimit -d` allow, or SIZE_MAX. */
size_t heap_limit(void);

/* As madvise, for all the pages that the bytes touch. */
void heap_advise_pages(void *bytes, size_t size, int advice);

/* Asks for huge pages for one allocation, if it is large. */
void heap_advise(void *bytes, size_t size);

#endif
