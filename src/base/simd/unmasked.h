/* The second half of base/simd/simd.h, which includes it, where there are no mask registers and no
   shuffles across a whole vector. */
#ifndef BSGREP_BASE_SIMD_UNMASKED_H
#define BSGREP_BASE_SIMD_UNMASKED_H

/* The top bit of each byte. The other bits mean nothing. */
typedef struct {
    vec tops;
} flags;

SIMD_INLINE flags flags_of_top(vec a)
{
    return (flags){a};
}

SIMD_INLINE flags flags_equal(vec a, vec b)
{
    return (flags){vec_equal(a, b)};
}

SIMD_INLINE flags flags_less_signed(vec a, vec b)
{
    return (flags){vec_less_signed(a, b)};
}

SIMD_INLINE flags flags_shared(vec a, vec b)
{
    flags result;
    EACH_PART result.tops.parts[i] = part_top_if_any(a.parts[i] & b.parts[i]);
    return result;
}

SIMD_INLINE flags flags_and(flags a, flags b)
{
    return (flags){vec_and(a.tops, b.tops)};
}

SIMD_INLINE flags flags_or(flags a, flags b)
{
    return (flags){vec_or(a.tops, b.tops)};
}

SIMD_INLINE flags flags_not(flags a)
{
    return (flags){vec_xor(a.tops, vec_splat(0xFF))};
}

SIMD_INLINE uint64_t flags_mask(flags a)
{
    return vec_mask(a.tops);
}

SIMD_INLINE void flags_store(uint64_t *to, flags a)
{
#ifdef SIMD_AVX2
    EACH_PART memcpy((uint8_t *)to + 4 * i, &(uint32_t){part_mask(a.tops.parts[i])}, 4);
#else
    *to = flags_mask(a);
#endif
}

SIMD_INLINE vec flags_choose(flags choice, vec a, vec b)
{
    return vec_choose_by_top(choice.tops, a, b);
}

SIMD_INLINE unsigned vec_used_words(vec a)
{
    unsigned unused = 0;
    EACH_PART unused |= part_word_tops((word_part)((word_part)a.parts[i] == 0))
                        << i * (PART_SIZE / 8);
    return unused ^ 0xFF;
}

/* table[index & 31] */
SIMD_INLINE vec look_up_two_rows(const uint8_t *table, vec index)
{
    vec column = vec_low_nibbles(index);
    return vec_choose_by_top(vec_words_up(index, 3), vec_lookup(vec_table(table + 16), column),
                             vec_lookup(vec_table(table), column));
}

SIMD_INLINE vec vec_lookup_wide(const uint8_t *table, size_t size, vec index)
{
    vec found = look_up_two_rows(table, index);
    if (size == 32)
        return found;
    return vec_choose_by_top(vec_words_up(index, 2), look_up_two_rows(table + 32, index), found);
}

SIMD_INLINE vec vec_low_table(const uint8_t table[64])
{
    return vec_table(table);
}

SIMD_INLINE vec vec_lookup_low(vec table, vec index)
{
    return vec_lookup(table, vec_low_nibbles(index));
}

/* Every load comes before the first store, whose address it would otherwise wait for. */
SIMD_INLINE void vec_store_chosen(uint8_t *to, const uint8_t *from, uint64_t mask,
                                  const uint8_t (*orders)[8])
{
    eight_bytes words[VEC_WORDS];
#pragma GCC unroll 8
    for (size_t i = 0; i < VEC_WORDS; i++)
        words[i] = pick_bytes(from + 8 * i, orders[(uint8_t)(mask >> 8 * i)]);
#pragma GCC unroll 8
    for (size_t i = 0; i < VEC_WORDS; i++)
        memcpy(to + __builtin_popcountll(mask & ((UINT64_C(1) << 8 * i) - 1)), &words[i], 8);
}

SIMD_INLINE void vec_store_reversed(uint8_t *to, vec a)
{
    static const uint8_t backwards[16] = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    vec turned = vec_lookup(a, vec_table(backwards));
#pragma GCC unroll 4
    for (size_t i = 0; i < VEC_SIZE; i += 16)
        memcpy(to + VEC_SIZE - 16 - i, (const uint8_t *)&turned + i, 16);
}

SIMD_INLINE vec vec_add_long(vec a, vec b, unsigned *carry)
{
    static const uint64_t ranks[VEC_WORDS] = {0, 1, 2, 3, 4, 5, 6, 7};
    vec rank = vec_load(ranks);
    word_part sums[VEC_PARTS];
    unsigned made = 0;
    unsigned passed = 0;
    EACH_PART
    {
        word_part x = (word_part)a.parts[i];
        word_part y = (word_part)b.parts[i];
        sums[i] = x + y;
        made |= part_word_tops((x & y) | ((x | y) & ~sums[i])) << i * (PART_SIZE / 8);
        passed |= part_word_tops((word_part)(sums[i] == ~(word_part){0})) << i * (PART_SIZE / 8);
    }
    unsigned total = (made << 1) + *carry + passed;
    *carry = total >> VEC_WORDS;
    word_part takers = (word_part){0} + (uint64_t)(total ^ passed);
    VEC_RETURN(sums[i] + (takers >> (word_part)rank.parts[i] & 1));
}

typedef struct {
    const uint8_t *next;
} slider;

typedef size_t slide;

SIMD_INLINE slide slide_by(size_t bytes)
{
    return bytes;
}

SIMD_INLINE vec slider_next(slider *on)
{
    on->next += VEC_SIZE;
    return vec_load_once(on->next - VEC_SIZE);
}

SIMD_INLINE slider slider_over(const uint8_t *text)
{
    return (slider){text};
}

SIMD_INLINE vec slider_ahead(const slider *on, slide by)
{
    return vec_load(on->next - VEC_SIZE + by);
}

/* Writes a fixed batch of entries, which is cheaper than a branch on the number of set bits. */
SIMD_INLINE void store_set_bits(uint16_t *to, uint64_t word, uint16_t base)
{
    enum { BATCH = 4 };
    do {
        uint64_t batch = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < BATCH; i++, word &= word - 1)
            batch |= (uint64_t)lowest_or_64(word)
                     << 16 * (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? BATCH - 1 - i : i);
        batch += 0x0001000100010001U * base;
        memcpy(to, &batch, sizeof batch);
        to += BATCH;
    } while (word);
}

/* Most bitmaps are sparse. */
SIMD_INLINE size_t count_words(const uint64_t *bits, size_t words)
{
    enum { RUN = 4 * VEC_WORDS };
    size_t count = 0;
    for (; words >= RUN; words -= RUN, bits += RUN)
        if (vec_any(vec_or(vec_or(vec_load(bits), vec_load(bits + 8)),
                           vec_or(vec_load(bits + 16), vec_load(bits + 24)))))
#pragma GCC unroll 32
            for (size_t i = 0; i < RUN; i++)
                count += (size_t)__builtin_popcountll(bits[i]);
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++)
        count += (size_t)__builtin_popcountll(bits[i]);
    return count;
}

#endif
