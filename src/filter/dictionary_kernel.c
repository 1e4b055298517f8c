/* A tile of text goes through four steps, each a tight loop over what the one before it left: the
   offsets where a window could begin, as bits; the same as a list; those that pass the sieve; and
   those where a string stands. */
#include "base/scan.h"
#include "base/simd.h"
#include "filter/dictionary_tables.h"

enum { TILE_WORDS = 64, TILE_SIZE = 64 * TILE_WORDS, BATCH = 8 };

struct scan {
    const struct dictionary *dictionary;
    const struct tier *tier;
    const struct scan_kernels *kernels;
    struct block block;
    dictionary_visitor *visit;
    void *context;
    size_t resume; /* windows before this are of no more interest */
};

/* Leaves the bits that have another `distance` after them. */
SIMD_INLINE void keep_pairs(uint64_t *bits, size_t words, unsigned distance)
{
    for (size_t i = 0; i < words; i += VEC_WORDS) {
        vec here = vec_load(bits + i);
        vec later = vec_or(vec_words_down(here, distance),
                           vec_words_up(vec_load(bits + i + 1), 64 - distance));
        vec_store(bits + i, vec_and(here, later));
    }
}

/* `bits` has spare vectors, for windows that run into the next tile. */
static void find_runs(const struct scan *scan, size_t base, size_t words, uint64_t *bits)
{
    const uint8_t *text = scan->block.text + base;
    scan->kernels->mark_test(text, words + 1, &scan->tier->window_bytes, bits);
    for (size_t length = 1, width = scan->tier->width; length < width; length *= 2)
        keep_pairs(bits, words + 1, (unsigned)(length < width - length ? length : width - length));
    if (scan->dictionary->fenced) {
        uint64_t fences[TILE_WORDS];
        scan->kernels->mark_test(text - 1, words, &scan->dictionary->fence_test, fences);
        fences[0] |= base == 0;
        for (size_t i = 0; i < words; i++)
            bits[i] &= fences[i];
    }
    bits[words - 1] &= mask_below(scan->block.size - base - 64 * (words - 1));
}

/* Writes a batch whatever the word holds, which is cheaper than a branch on how much it does. */
SIMD_INLINE size_t list_offsets(const uint64_t *bits, size_t words, size_t stride,
                                uint16_t *offsets)
{
    uint64_t sampled = UINT64_MAX / ((UINT64_C(1) << stride) - 1);
    size_t count = 0;
    for (size_t i = 0; i < words; i++) {
        uint64_t word = bits[i] & sampled;
        uint16_t *to = offsets + count;
        count += (size_t)__builtin_popcountll(word);
#pragma GCC unroll 4
        for (size_t j = 0; j < BATCH / 2; j++, word &= word - 1)
            *to++ = (uint16_t)(64 * i + (word ? bits_lowest(word) : 64));
        while (word)
#pragma GCC unroll 8
            for (size_t j = 0; j < BATCH; j++, word &= word - 1)
                *to++ = (uint16_t)(64 * i + (word ? bits_lowest(word) : 64));
    }
    return count;
}

SIMD_INLINE size_t sift(const struct scan *scan, size_t base, uint16_t *offsets, size_t count)
{
    const uint8_t *text = scan->block.text + base;
    const struct tier tier = *scan->tier;
    uint64_t case_bits = scan->dictionary->case_bits;
    size_t kept = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint16_t offset = offsets[i];
        uint64_t hash = hash_window(word_at(text + offset), case_bits, tier.window_mask);
        offsets[kept] = offset;
        kept += !(sieve_bits(hash) & ~tier.sieve[hash >> tier.sieve_shift]);
    }
    return kept;
}

SIMD_INLINE void look_up(struct scan *scan, size_t at)
{
    const struct dictionary *dictionary = scan->dictionary;
    const struct tier *tier = scan->tier;
    const uint8_t *text = scan->block.text;
    uint64_t hash =
        remix(hash_window(word_at(text + at), dictionary->case_bits, tier->window_mask));
    for (size_t i = (size_t)hash; at >= scan->resume; i++) {
        struct place place = tier->places[i & tier->place_mask];
        if (!place.size)
            return;
        struct span span = {at - place.back, at - place.back + place.size};
        if (place.check != hash >> 48 || place.back > at || span.end >= scan->block.size ||
            (dictionary->fenced && !byteset_has(&dictionary->fence, text[span.end])))
            continue;
        uint64_t whole = hash_string(text + span.start, place.size, dictionary->case_bits, true);
        uint32_t string = entry_for(dictionary, text + span.start, place.size, whole)->string;
        if (string)
            scan->resume = scan->visit(scan->context, span, string - 1);
    }
}

static bool scan_tier(const struct dictionary *dictionary, const struct tier *tier, enum isa isa,
                      struct block block, dictionary_visitor *visit, void *context)
{
    struct scan scan = {dictionary, tier, scan_kernels(isa), block, visit, context, 0};
    uint64_t bits[TILE_WORDS + 2 * VEC_WORDS] = {0};
    uint16_t offsets[TILE_SIZE + BATCH];
    for (size_t base = 0; base < block.size && scan.resume < block.size; base += TILE_SIZE) {
        if (scan.resume >= base + TILE_SIZE)
            continue;
        size_t words = block.size - base < TILE_SIZE ? bits_words(block.size - base) : TILE_WORDS;
        find_runs(&scan, base, words, bits);
        size_t count = sift(&scan, base, offsets, list_offsets(bits, words, tier->stride, offsets));
        for (size_t i = 0; i < count; i++)
            if (base + offsets[i] >= scan.resume)
                look_up(&scan, base + offsets[i]);
    }
    return scan.resume != SIZE_MAX;
}

const struct dictionary_kernels SIMD_NAME(dictionary_kernels) = {scan_tier};
