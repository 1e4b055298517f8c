/* Decodes one valid block of bzip2 several times faster than libbz2, which handles all other cases.

   Most of a decoder's time goes to undoing the Burrows-Wheeler transform, where each byte of text
   is one step along a chain through megabytes, and waits for a miss in the cache. Here the chain is
   cut at every 1,024th row, and many of those links are walked at once, so that the misses overlap.
   The text is put together from the links, and given only if the block's checksum agrees. */
#ifndef BSGREP_INPUT_COMPRESS_BZIP2_BLOCK_H
#define BSGREP_INPUT_COMPRESS_BZIP2_BLOCK_H

#include "input/stream/stream.h"

struct bzip2_scratch;

/* For the caller to free. NULL if memory ran out. */
struct bzip2_scratch *bzip2_scratch_new(void);

/* `in` is a frame's header, and one block that ends in its last byte. False, with `out` not
   moved, if it is anything else or its text does not fit. */
bool bzip2_block_decode(struct bzip2_scratch *scratch, struct sample in, struct room *out);

#endif
