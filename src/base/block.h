/* The two things that pass between reading, matching and printing: blocks of whole lines, and
   bitmaps with one bit for each byte of a block. */
#ifndef BSGREP_BASE_BLOCK_H
#define BSGREP_BASE_BLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Vector loads may touch this many bytes before and after a block. Their values do not matter. */
enum { BLOCK_PAD = 128 };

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

#endif
