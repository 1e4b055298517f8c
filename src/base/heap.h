/* Spares page faults. In a virtual machine, the first touch of a small page can take as long as
   searching 100 KB. Nothing here can fail, and all of it is only advice. */
#ifndef BSGREP_BASE_HEAP_H
#define BSGREP_BASE_HEAP_H

#include <stddef.h>

enum { HUGE_PAGE_SIZE = 2 << 20 };

/* Comes before any allocation, and brings in at once the pages that a small search will need. */
void heap_start(void);

/* Comes before an allocation that brings something to `size` bytes. The first that is large shows
   that this is no small search, and the next megabytes that malloc gives lie in huge pages. */
void heap_expect(size_t size);

/* For one allocation, if it is large. */
void heap_advise(void *bytes, size_t size);

#endif
