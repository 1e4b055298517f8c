/* For kernels: operations on a bitmap of places in a text. */
#ifndef BSGREP_BASE_SIMD_PLACES_H
#define BSGREP_BASE_SIMD_PLACES_H

#include "base/simd/simd.h"

enum {
    GROUP_WORDS = 64,
    GROUP_SIZE = GROUP_WORDS * VEC_SIZE,
    LIST_SLACK = 32, /* entries past the end of a list that may be overwritten */
};

/* A bit for each word that is not zero, of the first `words` or a group. It reads whole vectors. */
SIMD_INLINE uint64_t used_words(const uint64_t *bits, size_t words)
{
    uint64_t used = 0;
    if (words < GROUP_WORDS) {
        for (size_t i = 0; i < words; i += VEC_WORDS)
            used |= (uint64_t)vec_used_words(vec_load(bits + i)) << i;
        return used & mask_below(words);
    }
    vec all = vec_load(bits);
#pragma GCC unroll 8
    for (size_t i = VEC_WORDS; i < GROUP_WORDS; i += VEC_WORDS)
        all = vec_or(all, vec_load(bits + i));
    if (!vec_any(all))
        return 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < GROUP_WORDS; i += VEC_WORDS)
        used |= (uint64_t)vec_used_words(vec_load(bits + i)) << i;
    return used;
}

/* Lists the places among `size` bytes, at most 65,536, and returns their number. Finding places in
   one loop and dealing with them in the next mispredicts far less than one loop does. */
SIMD_INLINE size_t list_places(const uint64_t *bits, size_t size, uint16_t *places)
{
    size_t words = bits_words(size);
    size_t count = 0;
    for (size_t first = 0; first < words; first += GROUP_WORDS)
        for (uint64_t used = used_words(bits + first, words - first); used; used &= used - 1) {
            size_t i = first + bits_lowest(used);
            store_set_bits(places + count, bits[i], (uint16_t)(64 * i));
            count += (size_t)__builtin_popcountll(bits[i]);
        }
    while (count && places[count - 1] >= size)
        count--;
    return count;
}

/* Sets in `marks` each of the `ends` that is the first at or after a place, with no branch on
   either: a place that is added to the bytes of its line carries into the line's end. `*carry` is
   as for carry_to_ends. */
SIMD_INLINE void sweep_places(const uint64_t *places, const uint64_t *ends, size_t size,
                              uint64_t *carry, uint64_t *marks)
{
    unsigned long_carry = (unsigned)*carry;
    size_t i = 0;
    for (; i + VEC_WORDS <= size / 64; i += VEC_WORDS) {
        vec from = vec_load(places + i);
        vec to = vec_load(ends + i);
        vec sum = vec_add_long(vec_xor(to, vec_splat(0xFF)), vec_without(from, to), &long_carry);
        vec_store(marks + i, vec_or(vec_load(marks + i), vec_and(vec_or(sum, from), to)));
    }
    *carry = long_carry;
    for (; i < bits_words(size); i++)
        marks[i] |= carry_to_ends(places[i], ends[i] & mask_below(size - 64 * i), carry);
}

#endif
