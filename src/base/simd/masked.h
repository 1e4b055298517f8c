/* The second half of base/simd/simd.h, which includes it, for AVX-512. */
#ifndef BSGREP_BASE_SIMD_MASKED_H
#define BSGREP_BASE_SIMD_MASKED_H

#define NATIVE(vector) ((native)(vector).parts[0])

typedef struct {
    uint64_t mask;
} flags;

SIMD_INLINE vec vec_of(native a)
{
    return (vec){{(part)a}};
}

SIMD_INLINE flags flags_of_top(vec a)
{
    return (flags){vec_mask(a)};
}

SIMD_INLINE flags flags_equal(vec a, vec b)
{
    return (flags){AVX512(cmpeq_epi8_mask)(NATIVE(a), NATIVE(b))};
}

SIMD_INLINE flags flags_less_signed(vec a, vec b)
{
    return (flags){AVX512(cmplt_epi8_mask)(NATIVE(a), NATIVE(b))};
}

SIMD_INLINE flags flags_shared(vec a, vec b)
{
    return (flags){AVX512(test_epi8_mask)(NATIVE(a), NATIVE(b))};
}

SIMD_INLINE flags flags_and(flags a, flags b)
{
    return (flags){a.mask & b.mask};
}

SIMD_INLINE flags flags_or(flags a, flags b)
{
    return (flags){a.mask | b.mask};
}

SIMD_INLINE flags flags_not(flags a)
{
    return (flags){~a.mask};
}

SIMD_INLINE uint64_t flags_mask(flags a)
{
    return a.mask;
}

SIMD_INLINE void flags_store(uint64_t *to, flags a)
{
    *to = a.mask;
}

SIMD_INLINE vec flags_choose(flags choice, vec a, vec b)
{
    return vec_of(AVX512(mask_blend_epi8)(choice.mask, NATIVE(b), NATIVE(a)));
}

SIMD_INLINE unsigned vec_used_words(vec a)
{
    return AVX512(test_epi64_mask)(NATIVE(a), NATIVE(a));
}

SIMD_INLINE vec vec_low_table(const uint8_t table[64])
{
    return vec_load(table);
}

SIMD_INLINE vec vec_lookup_low(vec table, vec index)
{
    return vec_of(AVX512(permutexvar_epi8)(NATIVE(index), NATIVE(table)));
}

SIMD_INLINE vec vec_lookup_wide(const uint8_t *table, size_t size, vec index)
{
    if (size == 64)
        return vec_lookup_low(vec_load(table), index);
    return vec_lookup_low(vec_of(AVX512(broadcast_i64x4)(_mm256_loadu_si256((const void *)table))),
                          index);
}

/* Moves the bytes that `mask` chooses to the front. */
SIMD_INLINE vec vec_chosen(vec a, uint64_t mask)
{
#ifdef SIMD_EMULATE_AVX512 /* SIMDe lacks it */
    vec chosen = vec_splat(0);
    for (size_t count = 0; mask; mask &= mask - 1)
        chosen.parts[0][count++] = a.parts[0][bits_lowest(mask)];
    return chosen;
#else
    /* Merging into `a` avoids a false dependency on the destination register. */
    return vec_of(_mm512_mask_compress_epi8(NATIVE(a), mask, NATIVE(a)));
#endif
}

SIMD_INLINE void vec_store_chosen(uint8_t *to, const uint8_t *from, uint64_t mask,
                                  const uint8_t (*orders)[8])
{
    (void)orders;
    vec_store(to, vec_chosen(vec_load(from), mask));
}

/* 0, 1, 2 ... 63 */
SIMD_INLINE vec vec_ranks(void)
{
    word_part words = {0, 1, 2, 3, 4, 5, 6, 7};
    return (vec){{(part)(words * 0x0808080808080808U + 0x0706050403020100U)}};
}

SIMD_INLINE void vec_store_reversed(uint8_t *to, vec a)
{
    vec_store(to, vec_lookup_low(a, vec_xor(vec_ranks(), vec_splat(63))));
}

SIMD_INLINE vec vec_add_long(vec a, vec b, unsigned *carry)
{
    native ones = NATIVE(vec_splat(0xFF));
    native sums = AVX512(add_epi64)(NATIVE(a), NATIVE(b));
    unsigned made = (uint8_t)~AVX512(cmpge_epu64_mask)(sums, NATIVE(a));
    unsigned passed = AVX512(cmpeq_epi64_mask)(sums, ones);
    unsigned total = (made << 1) + passed + *carry;
    *carry = total >> VEC_WORDS;
    return vec_of(AVX512(mask_sub_epi64)(sums, (uint8_t)(total ^ passed), sums, ones));
}

/* A load that straddles two cache lines costs more than a permute, so all its loads but the first
   are aligned. They reach up to three vectors ahead, which is what BLOCK_PAD allows. */
typedef struct {
    const uint8_t *line;
    vec skew, loaded, bytes, next;
} slider;

typedef vec slide;

SIMD_INLINE slide slide_by(size_t bytes)
{
    return vec_add(vec_ranks(), vec_splat((uint8_t)bytes));
}

SIMD_INLINE vec vec_across(vec first, vec second, slide by)
{
    return vec_of(AVX512(permutex2var_epi8)(NATIVE(first), NATIVE(by), NATIVE(second)));
}

SIMD_INLINE vec slider_next(slider *on)
{
    on->line += VEC_SIZE;
    vec loaded = vec_load_once(on->line);
    on->bytes = on->next;
    on->next = vec_across(on->loaded, loaded, on->skew);
    on->loaded = loaded;
    return on->bytes;
}

SIMD_INLINE slider slider_over(const uint8_t *text)
{
    size_t skew = (uintptr_t)text % VEC_SIZE;
    slider on = {.line = text - skew,
                 .skew = slide_by(skew),
                 .loaded = vec_lookup_low(vec_load(text), slide_by(VEC_SIZE - skew))};
    (void)slider_next(&on);
    return on;
}

SIMD_INLINE vec slider_ahead(const slider *on, slide by)
{
    return vec_across(on->bytes, on->next, by);
}

SIMD_INLINE void store_set_bits(uint16_t *to, uint64_t word, uint16_t base)
{
    typedef uint16_t shorts __attribute__((vector_size(VEC_SIZE)));
    vec numbers = vec_chosen(vec_ranks(), word);
    vec spread = {{vec_ranks().parts[0] >> 1}};
    shorts listed = ((shorts)vec_lookup_low(numbers, spread).parts[0] & 0xFF) + base;
    memcpy(to, &listed, sizeof listed);
    if (__builtin_popcountll(word) <= 32)
        return;
    listed =
        ((shorts)vec_lookup_low(numbers, vec_add(spread, vec_splat(32))).parts[0] & 0xFF) + base;
    memcpy(to + 32, &listed, sizeof listed);
}

SIMD_INLINE size_t count_words(const uint64_t *bits, size_t words)
{
    size_t count = 0;
    word_part sums = {0};
#pragma GCC unroll 4
    for (; words >= VEC_WORDS; words -= VEC_WORDS, bits += VEC_WORDS)
        sums += (word_part)AVX512(popcnt_epi64)(NATIVE(vec_load(bits)));
    for (size_t i = 0; i < VEC_WORDS; i++)
        count += sums[i];
    for (size_t i = 0; i < words; i++)
        count += (size_t)__builtin_popcountll(bits[i]);
    return count;
}

#endif
