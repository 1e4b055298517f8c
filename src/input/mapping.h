/* A second way to read a large regular file: through a mapping. Where the kernel caches the
   file in large pages and page faults are quick, that is much faster than pread.

   If the file shrinks, SIGBUS ends the reading, and the caller falls back on pread.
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

/* The `size` bytes from `offset`, padded as a block, or NULL if they are better read by pread. They
   may change at any time, and may be read only under mapping_guard. Do not believe a NUL among
   them: the last page of a file that shrank reads as zeros at its end. */
const uint8_t *mapping_bytes(struct mapping *mapping, uint64_t offset, size_t size);

/* Returns what `read` does, or false if SIGBUS broke it off. So wherever `read` touches a mapping,
   it must hold no lock, and no memory that only it knows of. */
bool mapping_guard(bool (*read)(void *context), void *context);

/* Copies such bytes, and gives their flags. False if pread must do it. */
bool mapping_copy(struct mapping *mapping, const struct scan_kernels *scan, uint64_t offset,
                  size_t size, uint8_t *to, struct text_flags *flags);

#endif
