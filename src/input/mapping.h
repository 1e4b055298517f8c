/* A second way to read a large plain file: copy it out of a mapping, and survey it in the same
   pass. Where the kernel caches the file in huge pages that is much faster than pread, and where it
   does not it is much slower, so both are timed as the file is read.

   Nothing but the copy ever touches the mapping. If the file shrinks, the copy alone is broken off,
   and pread says what is there. Threads share a mapping. */
#ifndef BSGREP_INPUT_MAPPING_H
#define BSGREP_INPUT_MAPPING_H

#include "base/scan.h"

struct mapping;

/* Maps the first `size` bytes of `fd`, if that might pay and nothing forbids it. If not, returns
   NULL, which the other calls accept. */
struct mapping *mapping_open(int fd, uint64_t size, const struct tuning *tuning);
void mapping_close(struct mapping *mapping);

/* One read, from mapping_begin to mapping_end. */
struct mapped_read {
    bool copied; /* the buffer is filled, and has no NUL; if not, use pread and survey it */
    bool ascii;
    bool tried;
    size_t size;
    uint64_t began;
};

struct mapped_read mapping_begin(struct mapping *mapping, uint64_t offset, uint8_t *buffer,
                                 size_t size);
void mapping_end(struct mapping *mapping, const struct mapped_read *read);

#endif
