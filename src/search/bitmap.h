/* Bitmaps over blocks, as the search keeps and edits them. */
#ifndef BSGREP_SEARCH_BITMAP_H
#define BSGREP_SEARCH_BITMAP_H

#include <string.h>

#include "base/scan.h"
#include "base/vector.h"

typedef VECTOR(uint64_t) bitmap;

/* Makes room for a bit for each of `size` bytes. False if memory ran out. */
static inline bool bitmap_reserve(bitmap *bits, size_t size)
{
    return VECTOR_RESERVE(bits, bits_room(size));
}

/* The same, and clears them. */
static inline bool bitmap_reset(bitmap *bits, size_t size)
{
    if (!bitmap_reserve(bits, size))
        return false;
    memset(bits->items, 0, bits_words(size) * sizeof *bits->items);
    return true;
}

/* Clears the bits from `from` up to `size`. */
static inline void bits_clear_from(uint64_t *bits, size_t from, size_t size)
{
    if (from >= size)
        return;
    bits[from / 64] &= ~(~UINT64_C(0) << from % 64);
    memset(bits + from / 64 + 1, 0, (bits_words(size) - from / 64 - 1) * sizeof *bits);
}

/* The set bits from `start` up to `end`, which is within the bitmap. */
static inline size_t bits_count_between(const struct scan_kernels *scan, const uint64_t *bits,
                                        size_t start, size_t end)
{
    uint64_t before = bits[start / 64] & ~(~UINT64_C(0) << start % 64);
    uint64_t last = bits[end / 64] & ~(~UINT64_C(0) << end % 64);
    return scan->count_bits(bits + start / 64, (end / 64 - start / 64) * 64) +
           (size_t)__builtin_popcountll(last) - (size_t)__builtin_popcountll(before);
}

/* The place just after the last set bit before `at`, or 0 if there is none. */
static inline size_t bits_after_previous(const uint64_t *bits, size_t at)
{
    if (!at--)
        return 0;
    size_t index = at / 64;
    uint64_t word = bits[index] & ~UINT64_C(0) >> (63 - at % 64);
    while (!word) {
        if (!index--)
            return 0;
        word = bits[index];
    }
    return index * 64 + 64 - (size_t)__builtin_clzll(word);
}

#endif
