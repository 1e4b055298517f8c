/* A second way to read a large regular file: copy it out of a mapping. Where the kernel caches the
   file in huge pages and page faults are quick, that is much faster than pread.

   If the file shrinks, SIGBUS ends the copy, and the caller falls back on pread.
   Threads share a mapping. */
#ifndef BSGREP_INPUT_MAPPING_H
#define BSGREP_INPUT_MAPPING_H

#include "base/scan.h"

struct mapping;

/* The handler that the program must give SIGBUS, with SA_NODEFER, before a mapping is opened. */
void mapping_on_bus_error(int number);

/* Maps the first `size` bytes of `fd`, if that is allowed and might be faster. If not, returns
   NULL, which the other calls accept. */
struct mapping *mapping_open(int fd, uint64_t size, const struct tuning *tuning);
void mapping_close(struct mapping *mapping);

/* Copies `size` bytes from `offset`, and gives their flags. False if they are better read by pread.
   That includes bytes with a NUL: the last page of a file that shrank reads as zeros at its end. */
bool mapping_copy(struct mapping *mapping, const struct scan_kernels *scan, uint64_t offset,
                  size_t size, uint8_t *to, struct text_flags *flags);

#endif
