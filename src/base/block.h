/* What passes between reading, matching and printing: blocks of whole lines. */
#ifndef BSGREP_BASE_BLOCK_H
#define BSGREP_BASE_BLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Vector loads may touch this many bytes before and after a block. Their values do not matter. */
enum { BLOCK_PAD = 192 };

enum { CACHE_LINE = 64 };

/* One or more lines, each with its terminator: the reader adds one where the input lacks it. */
struct block {
    const uint8_t *text;
    size_t size;
    bool ascii; /* known to have no byte above 0x7F; false is always safe */
};

/* The bytes from `start` up to, but without, `end`. */
struct span {
    size_t start, end;
};

#endif
