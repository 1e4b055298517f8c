/* Spares page faults. In a virtual machine, the first touch of a small page can take as long as
   searching 100 KB. Nothing here can fail. */
#ifndef BSGREP_BASE_HEAP_H
#define BSGREP_BASE_HEAP_H

#include <stddef.h>

enum { HUGE_PAGE_SIZE = 2 << 20 };

/* The bytes that `ulimit -v` and `ulimit -d` allow, or SIZE_MAX. */
size_t heap_limit(void);

/* Comes before any allocation, and brings in at once the pages that a small search will need. */
void heap_start(void);

/* Comes before an allocation that brings something to `size` bytes. The first that is large shows
   that this is no small search, and the next megabytes that malloc gives lie in huge pages, unless
   they would be much of the limit. */
void heap_expect(size_t size);

/* For one allocation, if it is large. */
void heap_advise(void *bytes, size_t size);

#endif
