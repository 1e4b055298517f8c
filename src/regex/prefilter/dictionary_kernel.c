/* A tile of text goes through four steps, each a tight loop over what the one before it left: the
   offsets where a window could begin, as bits; the same as a list; those that pass the Bloom
   filter; and those where a string stands. Where most offsets are left after the first step, all
   are sifted. */
#include <stdalign.h>

#include "base/scan.h"
#include "base/simd/places.h"
#include "regex/prefilter/dictionary_tables.h"

enum { TILE_WORDS = 64, TILE_SIZE = 64 * TILE_WORDS, SHIFT_OR_TILE = 2048 };

struct tier_scan {
    const struct dictionary *dictionary;
    const struct tier *tier;
    const struct scan_kernels *kernels;
    struct block block;
    dictionary_visitor *visit;
    void *context;
    size_t resume; /* the visitor wants no window before this offset */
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
static void find_runs(const struct tier_scan *scan, size_t base, size_t words, uint64_t *bits)
{
    const uint8_t *text = scan->block.text + base;
    scan->kernels->mark_test(text, words + 1, &scan->tier->window_bytes, bits);
    for (size_t length = 1, width = scan->tier->width + scan->tier->stride - 1; length < width;
         length *= 2)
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

/* Moves each bit up to the last offset of its stride, and returns how many there are then. */
SIMD_INLINE size_t round_up(uint64_t *bits, size_t words, size_t stride)
{
    uint64_t lasts = UINT64_MAX / ((UINT64_C(1) << stride) - 1) << (stride - 1);
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++) {
        bits[i] = (((bits[i] & ~lasts) + ~lasts) | bits[i]) & lasts;
        count += (size_t)__builtin_popcountll(bits[i]);
    }
    return count;
}

SIMD_INLINE void look_up(struct tier_scan *scan, size_t at)
{
    const struct dictionary *dictionary = scan->dictionary;
    const struct tier *tier = scan->tier;
    const uint8_t *text = scan->block.text;
    uint64_t hash =
        remix(hash_window(word_at(text + at), dictionary->case_bits, tier->window_mask));
    for (size_t i = (size_t)hash; at >= scan->resume; i++) {
        struct window_slot place = tier->places[i & tier->place_mask];
        if (!place.size)
            return;
        struct span span = {at - place.back, at - place.back + place.size};
        if (place.check != hash >> 56 || place.back > at || span.end >= scan->block.size ||
            (dictionary->fenced && !byteset_has(&dictionary->fence, text[span.end])))
            continue;
        const uint8_t *start = text + span.start;
        if (place.string == DICTIONARY_NO_STRING) {
            uint64_t whole = hash_string(start, place.size, dictionary->case_bits);
            place.string = entry_for(dictionary, start, place.size, whole)->string - 1;
        } else if (!same_string(dictionary, dictionary->strings[place.string], start, place.size)) {
            continue;
        }
        if (place.string != DICTIONARY_NO_STRING)
            scan->resume = scan->visit(scan->context, span, place.string);
    }
}

/* Sifts the listed offsets of the tile, or without a list the last of each stride. What passes is
   gathered as bits, since stores to a list would hold up the loads that follow them. */
SIMD_INLINE void sift(struct tier_scan *scan, size_t base, const uint16_t *offsets, size_t count)
{
    const uint8_t *text = scan->block.text + base;
    const struct tier tier = *scan->tier;
    uint64_t case_bits = scan->dictionary->case_bits;
    for (size_t first = 0; first < count; first += 64) {
        uint64_t passed = 0;
#pragma GCC unroll 4
        for (size_t i = first + 64 < count ? first + 64 : count; i-- > first;) {
            size_t offset = offsets ? offsets[i] : (i + 1) * tier.stride - 1;
            uint64_t hash = hash_window(word_at(text + offset), case_bits, tier.window_mask);
            passed = 2 * passed + bloom_has(tier.bloom[hash >> tier.bloom_shift], hash);
        }
        for (; passed; passed &= passed - 1) {
            size_t i = first + bits_lowest(passed);
            size_t at = base + (offsets ? offsets[i] : (i + 1) * tier.stride - 1);
            if (at >= scan->resume)
                look_up(scan, at);
        }
    }
}

static bool scan_tier(const struct dictionary *dictionary, const struct tier *tier, enum isa isa,
                      struct block block, dictionary_visitor *visit, void *context)
{
    enum { DENSE_TILES = 8 }; /* after a dense tile, so many skip the first two steps */
    struct tier_scan scan = {dictionary, tier, scan_kernels(isa), block, visit, context, 0};
    uint64_t bits[TILE_WORDS + 2 * VEC_WORDS] = {0};
    uint16_t offsets[TILE_SIZE + LIST_SLACK];
    size_t dense = 0;
    for (size_t base = 0; base < block.size && scan.resume < block.size; base += TILE_SIZE) {
        if (scan.resume >= base + TILE_SIZE)
            continue;
        size_t size = block.size - base < TILE_SIZE ? block.size - base : TILE_SIZE;
        size_t count = 0;
        if (!dense) {
            find_runs(&scan, base, bits_words(size), bits);
            count = round_up(bits, bits_words(size), tier->stride);
            dense = !dictionary->fenced && 2 * count * tier->stride > size ? DENSE_TILES : 0;
        }
        if (dense) {
            dense--;
            sift(&scan, base, NULL, size / tier->stride);
        } else if (count) {
            sift(&scan, base, offsets, list_places(bits, size, offsets));
        }
    }
    return scan.resume != SIZE_MAX;
}

typedef uint16_t key_part __attribute__((vector_size(PART_SIZE)));
typedef uint64_t row_pair __attribute__((vector_size(SHIFT_OR_ROW)));

/* The keys of every second offset. */
SIMD_INLINE key_part keys_at(const uint8_t *text, bool by_triples)
{
    const unsigned first = little_endian(1) == 1 ? 0 : 8;
    key_part front = (key_part)part_load(text);
    key_part back = (key_part)part_load(text + 2);
    return SHIFT_OR_KEY(by_triples, front >> first, front >> (8 - first), back >> first);
}

/* Gives each of `size` offsets a byte with a bit for each tier whose windows cannot end there, by
   the rows of the even offsets, or adds to it by those of the odd ones. Lists the offsets that are
   left, and returns their number. */
SIMD_INLINE size_t shift_or(const struct dictionary *dictionary, const uint8_t *text, size_t size,
                            bool odd, uint8_t *excluded, uint16_t *ends)
{
    const uint8_t *rows = dictionary->shift_or;
    bool by_triples = dictionary->by_triples;
    uint16_t keys[(SHIFT_OR_TILE + VEC_SIZE) / 2];
    size_t whole = 64 * bits_words(size);
    for (size_t at = 0; by_triples && at < whole + 8; at += PART_SIZE)
        part_store((uint8_t *)keys + at, (part)keys_at(text - 8 + odd + at, true));
    for (size_t at = 0; !by_triples && at < whole + 8; at += PART_SIZE)
        part_store((uint8_t *)keys + at, (part)keys_at(text - 8 + odd + at, false));
    const uint16_t *key = keys;
    row_pair before = {0};
#pragma GCC unroll 4
    for (size_t at = 0; at < whole + 8; at += 8, key += 4) {
        row_pair all = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) {
            row_pair row;
            memcpy(&row, rows + key[i] - 2 * i - odd, sizeof row);
            all |= row;
        }
        row_pair done = {0};
        if (odd)
            memcpy(&done, excluded + at - 8, 8);
        done |= all | (row_pair){before[1], before[1]};
        memcpy(excluded + at - 8, &done, 8);
        before = all;
    }
    uint64_t bits[SHIFT_OR_TILE / 64] = {0};
    for (size_t i = 0; i < whole / 64; i++)
        bits[i] = ~vec_mask(vec_equal(vec_load(excluded + 64 * i), vec_splat(UINT8_MAX)));
    return list_places(bits, size, ends);
}

/* Whether the Bloom filter of the tier passes the window that ends at `end`. */
SIMD_INLINE bool may_end_at(const struct dictionary *dictionary, const uint8_t *end,
                            const struct tier *tier)
{
    uint64_t hash =
        hash_window(word_at(end + 1 - tier->width), dictionary->case_bits, tier->window_mask);
    return bloom_has(tier->bloom[hash >> tier->bloom_shift], hash);
}

/* As `sift`, for up to 64 offsets at which windows may end. */
SIMD_INLINE void sift_ends(struct tier_scan *scan, size_t base, const uint8_t *excluded,
                           const uint16_t *ends, size_t count)
{
    const struct dictionary *dictionary = scan->dictionary;
    const uint8_t *text = scan->block.text + base;
    uint64_t passed = 0;
    for (size_t i = count; i-- > 0;) {
        unsigned tiers = (uint8_t)~excluded[ends[i]];
        passed = 2 * passed +
                 (((tiers & (tiers - 1)) != 0) |
                  may_end_at(dictionary, text + ends[i], &dictionary->tiers[bits_lowest(tiers)]));
    }
    for (; passed; passed &= passed - 1) {
        size_t end = ends[bits_lowest(passed)];
        for (unsigned tiers = (uint8_t)~excluded[end]; tiers; tiers &= tiers - 1) {
            scan->tier = &dictionary->tiers[bits_lowest(tiers)];
            size_t back = scan->tier->width - 1;
            if (base + end >= back && may_end_at(dictionary, text + end, scan->tier))
                look_up(scan, base + end - back);
        }
    }
}

/* The rows of the odd offsets are read only where those of the even ones leave too much. */
static bool scan_shift_or(const struct dictionary *dictionary, struct block block,
                          dictionary_visitor *visit, void *context)
{
    enum { MOST_LEFT = SHIFT_OR_TILE / 9 };
    struct tier_scan scan = {dictionary, NULL, NULL, block, visit, context, 0};
    alignas(VEC_SIZE) uint8_t room[VEC_SIZE + SHIFT_OR_TILE];
    uint8_t *excluded = room + VEC_SIZE;
    uint16_t ends[SHIFT_OR_TILE + LIST_SLACK];
    for (size_t base = 0; base < block.size && scan.resume < block.size; base += SHIFT_OR_TILE) {
        const uint8_t *text = block.text + base;
        size_t size = block.size - base < SHIFT_OR_TILE ? block.size - base : SHIFT_OR_TILE;
        size_t count = shift_or(dictionary, text, size, false, excluded, ends);
        if (count > MOST_LEFT)
            count = shift_or(dictionary, text, size, true, excluded, ends);
        for (size_t first = 0; first < count; first += 64)
            sift_ends(&scan, base, excluded, ends + first, count - first < 64 ? count - first : 64);
    }
    return scan.resume != SIZE_MAX;
}

const struct dictionary_kernels SIMD_NAME(dictionary_kernels) = {scan_tier, scan_shift_or};
