/* Primitives on 64 bytes, for the files named *_kernel.c alone. Each of those is written once and
   compiled for every instruction set, under one of SIMD_AVX512, SIMD_AVX2, SIMD_NEON or none.

   A `vec` is as many native registers ("parts") as make 64 bytes. Operations that C's vector
   operators can express are written once, here. Each instruction set's header supplies the few
   others. */
#ifndef BSGREP_BASE_SIMD_SIMD_H
#define BSGREP_BASE_SIMD_SIMD_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/bitmap.h"
#include "base/block.h"

#if defined(SIMD_AVX512)
#define SIMD_NAME(name) name##_avx512
enum { PART_SIZE = 64 };
#elif defined(SIMD_AVX2)
#define SIMD_NAME(name) name##_avx2
enum { PART_SIZE = 32 };
#elif defined(SIMD_NEON)
#define SIMD_NAME(name) name##_neon
enum { PART_SIZE = 16 };
#else
#define SIMD_NAME(name) name##_portable
enum { PART_SIZE = 16 };
#endif

/* With every primitive both inlined and instrumented, one kernel would take minutes to compile. */
#if defined(SIMD_NO_INLINE) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) ||    \
    !defined(__OPTIMIZE__)
#define SIMD_INLINE static __attribute__((noinline, unused))
#else
#define SIMD_INLINE static inline __attribute__((always_inline))
#endif

enum { VEC_SIZE = 64, VEC_WORDS = 8, VEC_PARTS = VEC_SIZE / PART_SIZE };

typedef uint8_t part __attribute__((vector_size(PART_SIZE)));
typedef int8_t signed_part __attribute__((vector_size(PART_SIZE)));
typedef uint64_t word_part __attribute__((vector_size(PART_SIZE)));

typedef uint8_t eight_bytes __attribute__((vector_size(8)));

typedef struct {
    part parts[VEC_PARTS];
} vec;

#define EACH_PART _Pragma("GCC unroll 4") for (size_t i = 0; i < VEC_PARTS; i++)

/* Each of these headers defines:
     part_table(table)     the 16 bytes of `table`, repeated to fill a part
     part_lookup(t, x)     t[x & 15] for each byte of x, in each 16 bytes; 0 if its top bit is set
     part_min(x, y)        the lower of each two bytes
     part_max(x, y)        the higher
     part_top_if_any(x)    a byte with its top bit set for each that is not zero
     part_choose_by_top(c, x, y)
     part_held(x)          x, which the compiler is not to load again for each use
     part_any(x)           whether any bit is set
     part_any_top(x)       whether the top bit of any byte is set
     part_word_tops(x)     the top bit of each 64-bit word
     vec_mask(v)           the top bit of each byte
     lowest_or_64(x)       the lowest set bit of a word, or 64
     deposit_bits(x, m)    the low bits of x, spread out to the set bits of m
     extract_bits(x, m)    the bits of x at the set bits of m, packed low
     pick_bytes(from, order)  the word whose byte i is from[order[i]], of eight
   AVX-512 needs no part_top_if_any, part_word_tops or pick_bytes. */
#if defined(SIMD_AVX512) || defined(SIMD_AVX2)
#include "base/simd/x86.h"
#else
#include "base/simd/portable.h"
#endif

#define VEC_RETURN(expression)                                                                     \
    vec result;                                                                                    \
    EACH_PART result.parts[i] = (part)(expression);                                                \
    return result

SIMD_INLINE part part_load(const uint8_t *from)
{
    part loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

SIMD_INLINE vec vec_load(const void *from)
{
    VEC_RETURN(part_load((const uint8_t *)from + i * PART_SIZE));
}

/* For bytes that several operations use. */
SIMD_INLINE vec vec_held(vec a)
{
    VEC_RETURN(part_held(a.parts[i]));
}

SIMD_INLINE vec vec_load_once(const void *from)
{
    return vec_held(vec_load(from));
}

SIMD_INLINE void part_store(uint8_t *to, part a)
{
    memcpy(to, &a, sizeof a);
}

SIMD_INLINE void vec_store(void *to, vec a)
{
    EACH_PART part_store((uint8_t *)to + i * PART_SIZE, a.parts[i]);
}

SIMD_INLINE vec vec_splat(uint8_t byte)
{
    VEC_RETURN((part){0} + byte);
}

SIMD_INLINE vec vec_table(const uint8_t table[16])
{
    part repeated = part_table(table);
    VEC_RETURN(repeated);
}

SIMD_INLINE vec vec_lookup(vec table, vec index)
{
    VEC_RETURN(part_lookup(table.parts[i], index.parts[i]));
}

SIMD_INLINE vec vec_and(vec a, vec b)
{
    VEC_RETURN(a.parts[i] & b.parts[i]);
}

SIMD_INLINE vec vec_or(vec a, vec b)
{
    VEC_RETURN(a.parts[i] | b.parts[i]);
}

SIMD_INLINE vec vec_xor(vec a, vec b)
{
    VEC_RETURN(a.parts[i] ^ b.parts[i]);
}

SIMD_INLINE vec vec_without(vec a, vec b)
{
    VEC_RETURN(a.parts[i] & ~b.parts[i]);
}

/* `a` where `choice` has ones, else `b`. */
SIMD_INLINE vec vec_choose(vec choice, vec a, vec b)
{
    return vec_or(vec_and(a, choice), vec_without(b, choice));
}

/* The same by the top bit of each byte of `choice`. */
SIMD_INLINE vec vec_choose_by_top(vec choice, vec a, vec b)
{
    VEC_RETURN(part_choose_by_top(choice.parts[i], a.parts[i], b.parts[i]));
}

SIMD_INLINE vec vec_add(vec a, vec b)
{
    VEC_RETURN(a.parts[i] + b.parts[i]);
}

SIMD_INLINE vec vec_low_nibbles(vec a)
{
    VEC_RETURN(a.parts[i] & 15);
}

SIMD_INLINE vec vec_high_nibbles(vec a)
{
    VEC_RETURN(a.parts[i] >> 4);
}

/* Comparisons give a byte of ones where they hold. */
SIMD_INLINE vec vec_equal(vec a, vec b)
{
    VEC_RETURN(a.parts[i] == b.parts[i]);
}

SIMD_INLINE vec vec_is(vec a, uint8_t byte)
{
    return vec_equal(a, vec_splat(byte));
}

SIMD_INLINE vec vec_less_signed(vec a, vec b)
{
    VEC_RETURN((signed_part)a.parts[i] < (signed_part)b.parts[i]);
}

/* The range must leave out at least one value. */
SIMD_INLINE vec vec_between(vec a, uint8_t first, uint8_t last)
{
    return vec_less_signed(vec_add(a, vec_splat((uint8_t)(0x80 - first))),
                           vec_splat((uint8_t)(0x81 + last - first)));
}

SIMD_INLINE vec vec_words_up(vec a, unsigned bits)
{
    VEC_RETURN((word_part)a.parts[i] << (uint64_t)bits);
}

SIMD_INLINE vec vec_words_down(vec a, unsigned bits)
{
    VEC_RETURN((word_part)a.parts[i] >> (uint64_t)bits);
}

SIMD_INLINE bool vec_any(vec a)
{
    part all = {0};
    EACH_PART all |= a.parts[i];
    return part_any(all);
}

/* Whether any byte has its top bit set. */
SIMD_INLINE bool vec_any_top(vec a)
{
    part all = {0};
    EACH_PART all |= a.parts[i];
    return part_any_top(all);
}

/* Then come the operations for which AVX-512 has instructions of its own, and the others have
   not:
     flags                 the outcome of a test on each byte, made by flags_equal,
                           flags_less_signed, flags_of_top and flags_shared(a, b), which asks
                           whether a & b is not zero
     flags_and, flags_or, flags_not
     flags_mask(f)         a bit for each, which flags_store(to, f) stores
     flags_choose(f, a, b) the bytes of `a` where they hold, else those of `b`
     vec_used_words(v)     a bit for each of the eight words that is not zero
     vec_lookup_wide(table, size, x)
                           table[x % size] for each byte of x, where the size is 32 or 64
     vec_lookup_low(vec_low_table(table), x)
                           the same in one step, for a table of 64 that repeats itself after
                           isa_lookup_size entries
     vec_store_chosen(to, from, mask, orders)
                           stores those of 64 bytes that `mask` chooses, in order, and may write all
                           64; orders[m] lists the set bits of m
     vec_store_reversed(to, v)
     vec_add_long(a, b, carry)
                           adds two 512-bit numbers and *carry, which becomes the carry out; the
                           carries between words are found by one addition, on a bit for each word
     slider                goes over text from slider_over(text): slider_next(s) is each vector in
                           turn, and slider_ahead(s, slide_by(n)) the one n bytes, up to 64, later
     store_set_bits(to, word, base)
                           `base` plus the number of each set bit, in up to 32 more than it takes
     count_words(bits, words)      their set bits */
#ifdef SIMD_AVX512
#include "base/simd/masked.h"
#else
#include "base/simd/unmasked.h"
#endif

SIMD_INLINE flags flags_is(vec a, uint8_t byte)
{
    return flags_equal(a, vec_splat(byte));
}

SIMD_INLINE flags flags_between(vec a, uint8_t first, uint8_t last)
{
    return flags_less_signed(vec_add(a, vec_splat((uint8_t)(0x80 - first))),
                             vec_splat((uint8_t)(0x81 + last - first)));
}

SIMD_INLINE uint64_t byte_mask(const uint8_t *at, uint8_t byte)
{
    return flags_mask(flags_is(vec_load(at), byte));
}

/* Ones for the first `count` bytes of a vector, or for all if there are more. */
SIMD_INLINE uint64_t mask_below(size_t count)
{
    return count < VEC_SIZE ? (UINT64_C(1) << count) - 1 : ~UINT64_C(0);
}

/* The first `byte` at or after `at`. There must be one. */
SIMD_INLINE size_t vec_find(const uint8_t *text, size_t at, uint8_t byte)
{
    /* Two vectors at a time take most lines without a mispredicted branch. */
    for (;; at += (size_t)2 * VEC_SIZE) {
        uint64_t first = byte_mask(text + at, byte);
        uint64_t second = byte_mask(text + at + VEC_SIZE, byte);
        uint64_t none = first == 0;
        if (first | second)
            return at + none * VEC_SIZE + bits_lowest(first | (second & -none));
    }
}

#endif
