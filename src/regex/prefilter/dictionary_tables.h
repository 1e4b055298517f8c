/* The inside of a dictionary, shared by the code that builds it and the kernel that scans. */
#ifndef BSGREP_REGEX_PREFILTER_DICTIONARY_TABLES_H
#define BSGREP_REGEX_PREFILTER_DICTIONARY_TABLES_H

#include <string.h>

#include "base/simd/dispatch.h"
#include "regex/prefilter/dictionary.h"

enum { WINDOW_WIDEST = 8, DICTIONARY_TIERS = WINDOW_WIDEST, BACK_LIMIT = 1 << 24 };

/* Where a string would stand, if the window at hand were its own. */
struct window_slot {
    uint32_t size;      /* 0 in a free slot */
    unsigned check : 8; /* more bits of the window's hash */
    unsigned back : 24; /* from the window to the start of the string */
    uint32_t string;    /* the only one that could, or DICTIONARY_NO_STRING if there are several */
};

/* Strings of similar size, so that a few short ones do not narrow the window of all the rest. Each
   has `stride` windows in a row, so only every stride-th offset of the text needs testing. */
struct tier {
    size_t width, stride;
    uint64_t window_mask;
    struct byte_test window_bytes; /* only a run of these can hold the windows of a string */
    uint64_t *bloom; /* a blocked Bloom filter: two bits in one word for each window */
    unsigned bloom_shift;
    struct window_slot *places; /* open hash table, by window */
    size_t place_mask;
};

struct string_slot {
    uint32_t string; /* its index + 1, or 0 in a free slot */
    uint32_t check;
};

/* The shift-or filter, as in Hyperscan's FDR, finds the windows of all tiers in one pass. Each
   offset of the text has a key of 12 bits, made of the bytes there. Bit t of byte j of that
   key's row says that no window of tier t ends j bytes later. The rows of neighbouring offsets are
   shifted into line and ORed. Every row is followed by zeros, so a load can do the shifting. */
enum { SHIFT_OR_KEYS = 1 << 12, SHIFT_OR_ROW = 2 * WINDOW_WIDEST };

/* The offset of a row, from numbers or vectors of them. Six bits tell printable bytes apart but for
   case, which short windows need. Many windows would fill those rows, so they take three bytes. */
#define SIX_BITS(byte) (((byte)&31) | ((byte) >> 1 & 32))
#define SHIFT_OR_KEY(by_triples, first, second, third)                                             \
    ((by_triples) ? ((first)&31) << 4 | ((second)&15) << 9 | ((third)&7) << 13                     \
                  : SIX_BITS(first) << 4 | SIX_BITS(second) << 10)

struct dictionary {
    const struct pattern *strings;
    uint64_t case_bits;          /* set in every word that is hashed */
    struct string_slot *entries; /* open hash table, by whole string */
    size_t entry_mask;
    uint32_t *twins; /* index + 1, or 0 */
    bool fenced;
    struct byteset fence;
    struct byte_test fence_test;
    struct tier tiers[DICTIONARY_TIERS];
    size_t tier_count;
    bool by_triples;   /* the keys of the shift-or filter */
    uint8_t *shift_or; /* its rows, or NULL. */
};

/* All the bytes of a string of one to seven, in some order, without reading past it. */
static inline uint64_t short_word_at(const uint8_t *at, size_t size)
{
    if (size < 4)
        return (uint64_t)at[0] | (uint64_t)at[size / 2] << 8 | (uint64_t)at[size - 1] << 16;
    uint32_t front;
    uint32_t back;
    memcpy(&front, at, sizeof front);
    memcpy(&back, at + size - sizeof back, sizeof back);
    return (uint64_t)front << 32 | back;
}

static inline uint64_t hash_window(uint64_t word, uint64_t case_bits, uint64_t window_mask)
{
    return ((word | case_bits) & window_mask) * 0x9E3779B97F4A7C15U;
}

/* A product's high bits are its best: they choose the word, and the next twelve its two bits. */
static inline uint64_t bloom_bits(uint64_t hash)
{
    return UINT64_C(1) << (hash >> 32 & 63) | UINT64_C(1) << (hash >> 38 & 63);
}

static inline uint64_t bloom_has(uint64_t word, uint64_t hash)
{
    return word >> (hash >> 32 & 63) & word >> (hash >> 38 & 63) & 1;
}

static inline uint64_t remix(uint64_t hash)
{
    hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93U;
    return hash ^ hash >> 32;
}

static inline uint64_t hash_string(const uint8_t *at, size_t size, uint64_t case_bits)
{
    if (size < 8)
        return remix(hash_window(short_word_at(at, size), case_bits, UINT64_MAX) + size);
    uint64_t hash = size;
    for (size_t i = 0; i + 8 < size; i += 8)
        hash = remix(hash + hash_window(word_at(at + i), case_bits, UINT64_MAX));
    return remix(hash + hash_window(word_at(at + size - 8), case_bits, UINT64_MAX));
}

/* Whether the words are the same but for the case of ASCII letters, if `case_bits` allows that. */
static inline bool same_word(uint64_t a, uint64_t b, uint64_t case_bits)
{
    const uint64_t ones = 0x0101010101010101U;
    uint64_t lower = (a | 0x20 * ones) & 0x7F * ones;
    uint64_t letters = (lower + (0x80 - 'a') * ones) & ~(lower + (0x7F - 'z') * ones) & ~a;
    return !((a ^ b) & ~(letters >> 2 & case_bits));
}

static inline bool same_string(const struct dictionary *dictionary, struct pattern string,
                               const uint8_t *at, size_t size)
{
    uint64_t case_bits = dictionary->case_bits;
    if (string.size != size)
        return false;
    if (size < 8)
        return same_word(short_word_at(string.text, size), short_word_at(at, size), case_bits);
    for (size_t i = 0; i + 8 < size; i += 8)
        if (!same_word(word_at(string.text + i), word_at(at + i), case_bits))
            return false;
    return same_word(word_at(string.text + size - 8), word_at(at + size - 8), case_bits);
}

/* The slot that has this string, or the free one where it belongs. */
static inline struct string_slot *entry_for(const struct dictionary *dictionary, const uint8_t *at,
                                            size_t size, uint64_t hash)
{
    for (size_t i = (size_t)hash;; i++) {
        struct string_slot *entry = &dictionary->entries[i & dictionary->entry_mask];
        if (!entry->string ||
            (entry->check == hash >> 32 &&
             same_string(dictionary, dictionary->strings[entry->string - 1], at, size)))
            return entry;
    }
}

struct dictionary_kernels {
    /* False if the visitor ended the scan. */
    bool (*scan_tier)(const struct dictionary *dictionary, const struct tier *tier, enum isa isa,
                      struct block block, dictionary_visitor *visit, void *context);
    bool (*scan_shift_or)(const struct dictionary *dictionary, struct block block,
                          dictionary_visitor *visit, void *context);
};

DISPATCH(dictionary_kernels)

#endif
