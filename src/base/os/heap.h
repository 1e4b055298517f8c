/* Sets up the heap so that it takes few page faults. In a virtual machine, the first touch of a
   small page can take as long as searching 100 KB. Nothing here can fail, and in the fallback all
   but heap_limit do nothing. */
#ifndef BSGREP_BASE_OS_HEAP_H
#define BSGREP_BASE_OS_HEAP_H

#include <stddef.h>

enum { HUGE_PAGE_SIZE = 2 << 20 };

/* The bytes that `ulimit -v` and `ulimit -d` allow, or SIZE_MAX. */
size_t heap_limit(void);

/* Changes malloc's settings for the whole process. It comes before any allocation. */
void heap_prepare(void);

/* Asks for huge pages for the rest of the prepared heap. Asking wakes a thread of the kernel, which
   would add a tenth to the time of a small search. */
void heap_use_huge_pages(void);

/* Asks for huge pages for one allocation, if it is large enough to hold one. */
void heap_advise(void *bytes, size_t size);

#endif
