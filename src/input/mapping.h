/* A second way to read a large plain file: copy it out of a mapping. Where the kernel caches the
   file in huge pages that is much faster than pread, and elsewhere it is not used.

   It is touched only under mapping_guard. If the file shrinks, the copy alone is broken off, and
   pread says what is there. Threads share a mapping. */
#ifndef BSGREP_INPUT_MAPPING_H
#define BSGREP_INPUT_MAPPING_H

#include "base/block.h"
#include "base/tuning.h"

struct mapping;

/* Maps the first `size` bytes of `fd`, if that might pay and nothing forbids it. If not, returns
   NULL, which the other calls accept. */
struct mapping *mapping_open(int fd, uint64_t size, const struct tuning *tuning);
void mapping_close(struct mapping *mapping);

/* Where these bytes are, with BLOCK_PAD more after them, or NULL if they are better read by pread.
   They may be touched only under mapping_guard. */
const uint8_t *mapping_find(struct mapping *mapping, uint64_t offset, size_t size);

/* Returns what `copy` does, or false if that touches a page that is gone. It is then left by a
   jump, so it must hold nothing while it reads. Past the end of a file that shrank, its last page
   reads as zeros, so no NUL is to be believed. */
bool mapping_guard(bool (*copy)(void *context), void *context);

#endif
