/* The inside of a dictionary, shared by the code that builds it and the kernel that scans. */
#ifndef BSGREP_FILTER_DICTIONARY_TABLES_H
#define BSGREP_FILTER_DICTIONARY_TABLES_H

#include <string.h>

#include "base/dispatch.h"
#include "filter/dictionary.h"

enum { DICTIONARY_TIERS = 4, WINDOW_WIDEST = 8 };

/* Where a string would stand, if the window at hand were its own. */
struct place {
    uint32_t size;  /* 0 in a free slot */
    uint16_t check; /* more bits of the window's hash */
    uint16_t back;  /* from the window to the start of the string */
};

/* Strings of similar size, so that a few short ones do not narrow the window of all the rest. Each
   has `stride` windows in a row, so only every stride-th offset of the text needs a look. */
struct tier {
    size_t width, stride;
    uint64_t window_mask;
    struct byte_test window_bytes; /* only a run of these can be a window */
    uint64_t *sieve;               /* two bits in one word for each window */
    unsigned sieve_shift;
    struct place *places; /* open hash table, by window */
    size_t place_mask;
};

struct entry {
    uint32_t string; /* its index + 1, or 0 in a free slot */
    uint32_t check;
};

struct dictionary {
    const struct pattern *strings;
    uint64_t case_bits;    /* set in every word that is hashed */
    struct entry *entries; /* open hash table, by whole string */
    size_t entry_mask;
    uint32_t *twins; /* index + 1, or 0 */
    bool fenced;
    struct byteset fence;
    struct byte_test fence_test;
    struct tier tiers[DICTIONARY_TIERS];
    size_t tier_count;
};

static inline uint64_t word_at(const uint8_t *at)
{
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return little_endian(word);
}

/* Up to eight bytes. Text may be read past them, but a pattern may not. */
static inline uint64_t short_word_at(const uint8_t *at, size_t size, bool padded)
{
    if (size >= 8 || padded)
        return word_at(at) & (size >= 8 ? UINT64_MAX : (UINT64_C(1) << 8 * size) - 1);
    uint64_t word = 0;
    while (size--)
        word = word << 8 | at[size];
    return word;
}

static inline uint64_t hash_window(uint64_t word, uint64_t case_bits, uint64_t window_mask)
{
    return ((word | case_bits) & window_mask) * 0x9E3779B97F4A7C15U;
}

/* A product's high bits are its best: they choose the word, and the next twelve its two bits. */
static inline uint64_t sieve_bits(uint64_t hash)
{
    return UINT64_C(1) << (hash >> 32 & 63) | UINT64_C(1) << (hash >> 38 & 63);
}

static inline uint64_t remix(uint64_t hash)
{
    hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93U;
    return hash ^ hash >> 32;
}

static inline uint64_t hash_string(const uint8_t *at, size_t size, uint64_t case_bits, bool padded)
{
    if (size < 8)
        return remix(hash_window(short_word_at(at, size, padded), case_bits, UINT64_MAX) + size);
    uint64_t hash = size;
    for (size_t i = 0; i + 8 < size; i += 8)
        hash = remix(hash + hash_window(word_at(at + i), case_bits, UINT64_MAX));
    return remix(hash + hash_window(word_at(at + size - 8), case_bits, UINT64_MAX));
}

static inline uint8_t ascii_lower(uint8_t byte)
{
    return byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte;
}

static inline bool same_string(const struct dictionary *dictionary, struct pattern string,
                               const uint8_t *at, size_t size)
{
    if (string.size != size)
        return false;
    if (!dictionary->case_bits)
        return !memcmp(string.text, at, size);
    for (size_t i = 0; i < size; i++)
        if (ascii_lower(string.text[i]) != ascii_lower(at[i]))
            return false;
    return true;
}

/* The slot that has this string, or the free one where it belongs. */
static inline struct entry *entry_for(const struct dictionary *dictionary, const uint8_t *at,
                                      size_t size, uint64_t hash)
{
    for (size_t i = (size_t)hash;; i++) {
        struct entry *entry = &dictionary->entries[i & dictionary->entry_mask];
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
};

DISPATCH(dictionary_kernels)

#endif
