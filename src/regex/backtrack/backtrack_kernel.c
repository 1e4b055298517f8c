/* Vector tests that rule out starts by a back-reference: one at a fixed distance from its group, as
   in (.)\1, or one that repeats a word, as in \b(\w+)\s+\1. */
#include "base/simd/places.h"
#include "regex/backtrack/program.h"

static void keep_pairs(const uint8_t *text, size_t words, struct repeated_pair pair, uint64_t *bits)
{
    vec case_bit = vec_splat(0x20);
    for (size_t word = 0; word < words; word++, text += VEC_SIZE) {
        vec kept = vec_equal(vec_or(vec_load(text + pair.source), case_bit),
                             vec_or(vec_load(text + pair.copy), case_bit));
        /* The offsets count characters, so keep any start that has a byte above ASCII. */
        for (size_t offset = 0; offset <= pair.copy; offset++)
            kept = vec_or(kept, vec_load(text + offset));
        bits[word] &= vec_mask(kept);
    }
}

static void keep_repeated_words(const uint8_t *text, size_t words, const uint64_t *gaps,
                                uint64_t *bits)
{
    uint16_t
        edges[64 * WINDOW_WORDS + LIST_SLACK]; /* the start and the end of each word, in turn */
    size_t count = 0;
    for (uint64_t i = 0, after_gap = 1; i < words; after_gap = gaps[i++] >> 63) {
        const uint8_t *here = text + i * VEC_SIZE;
        if (vec_any_top(vec_or(vec_load(here), vec_load(here + sizeof(uint64_t)))))
            return;
        uint64_t changes = gaps[i] ^ (gaps[i] << 1 | after_gap);
        store_set_bits(edges + count, changes, (uint16_t)(64 * i));
        count += (size_t)__builtin_popcountll(changes);
    }
    uint64_t kept[WINDOW_WORDS] = {0};
    size_t at = 0;
    for (; at + 2 < count; at += 2) {
        uint64_t differences = (word_at(text + edges[at]) ^ word_at(text + edges[at + 2])) &
                               ~(UINT64_MAX / UINT8_MAX * CASE_BIT);
        size_t size = (size_t)(edges[at + 1] - edges[at]);
        if (lowest_or_64(differences) / 8 >= (size < 8 ? size : 8))
            bits_set(kept, edges[at]);
    }
    if (at < count) /* the word after the last one lies beyond this text */
        bits_set(kept, edges[at]);
    for (size_t i = 0; i < words; i++)
        bits[i] &= kept[i];
}

const struct backtrack_kernels SIMD_NAME(backtrack_kernels) = {keep_pairs, keep_repeated_words};
