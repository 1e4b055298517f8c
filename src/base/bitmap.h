/* Bitmaps, as a rule with one bit for each byte of a block. */
#ifndef BSGREP_BASE_BITMAP_H
#define BSGREP_BASE_BITMAP_H

#include <stdint.h>
#include <string.h>

#include "base/vector.h"

/* Words to allocate for a bitmap over `size` bytes. Those past bits_words(size) are slack for
   vector stores. Within bits_words(size), bits at or past `size` are zero. */
static inline size_t bits_room(size_t size)
{
    return size / 64 + 16;
}

static inline size_t bits_words(size_t size)
{
    return (size + 63) / 64;
}

static inline void bits_set(uint64_t *bits, size_t at)
{
    bits[at / 64] |= UINT64_C(1) << at % 64;
}

static inline void bits_clear(uint64_t *bits, size_t at)
{
    bits[at / 64] &= ~(UINT64_C(1) << at % 64);
}

static inline bool bits_test(const uint64_t *bits, size_t at)
{
    return bits[at / 64] >> at % 64 & 1;
}

static inline size_t bits_lowest(uint64_t word)
{
    return (size_t)__builtin_ctzll(word);
}

static inline size_t bits_highest(uint64_t word)
{
    return 63 - (size_t)__builtin_clzll(word);
}

static inline uint64_t reverse_bits(uint64_t word)
{
    word = __builtin_bswap64(word);
    word = (word & 0x0F0F0F0F0F0F0F0FU) << 4 | (word >> 4 & 0x0F0F0F0F0F0F0F0FU);
    word = (word & 0x3333333333333333U) << 2 | (word >> 2 & 0x3333333333333333U);
    return (word & 0x5555555555555555U) << 1 | (word >> 1 & 0x5555555555555555U);
}

/* Converts between the machine's order of bytes and lowest first. */
static inline uint64_t little_endian(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

/* Eight bytes, the first lowest. */
static inline uint64_t word_at(const uint8_t *at)
{
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return little_endian(word);
}

/* The first set bit at or after `from`, or `size` if there is none. */
static inline size_t bits_next(const uint64_t *bits, size_t from, size_t size)
{
    if (from >= size)
        return size;
    size_t index = from / 64;
    uint64_t word = bits[index] & ~UINT64_C(0) << from % 64;
    while (!word) {
        if (++index >= bits_words(size))
            return size;
        word = bits[index];
    }
    return index * 64 + bits_lowest(word);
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
    return index * 64 + bits_highest(word) + 1;
}

/* Clears the bits from `from` up to `size`. */
static inline void bits_clear_from(uint64_t *bits, size_t from, size_t size)
{
    if (from >= size)
        return;
    bits[from / 64] &= ~(~UINT64_C(0) << from % 64);
    memset(bits + from / 64 + 1, 0, (bits_words(size) - from / 64 - 1) * sizeof *bits);
}

/* Clears the bits before `end`. */
static inline void bits_clear_before(uint64_t *bits, size_t end)
{
    memset(bits, 0, end / 64 * sizeof *bits);
    bits[end / 64] &= ~UINT64_C(0) << end % 64;
}

/* The `ends` that are the first at or after one of `places`: subtracting a place borrows from the
   next end. `*carry` is 1 while a place of an earlier word waits for its end. */
static inline uint64_t carry_to_ends(uint64_t places, uint64_t ends, uint64_t *carry)
{
    places |= *carry;
    uint64_t left;
    *carry = __builtin_sub_overflow(ends, places & ~ends, &left);
    return (~left | places) & ends;
}

/* A bitmap that is kept from block to block. The owner frees `items`. */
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

/* A reused bitmap that is cleared only if its last user set a bit. */
struct blank_bitmap {
    bitmap bits;
    size_t blank; /* words that are known to be zeros */
    size_t taken; /* words that the last user got */
};

/* Zeros for `size` bytes, or NULL if memory ran out. */
static inline uint64_t *blank_bitmap_take(struct blank_bitmap *map, size_t size)
{
    size_t words = bits_words(size);
    if (!bitmap_reserve(&map->bits, size))
        return NULL;
    if (words > map->blank)
        memset(map->bits.items + map->blank, 0, (words - map->blank) * sizeof(uint64_t));
    map->taken = words;
    map->blank = 0;
    return map->bits.items;
}

/* Says that no bit has been set since it was taken. */
static inline void blank_bitmap_unchanged(struct blank_bitmap *map)
{
    map->blank = map->taken;
}

#endif
