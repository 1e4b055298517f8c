/* Finds every occurrence of any of up to millions of strings.

   Each string is known by a window of up to eight of its bytes. The scan hashes windows of the text
   into a Bloom filter that fits the cache. A window that passes names the places where a string
   might stand, and a second hash table tells whether one does, so the cost does not grow with the
   number of strings that share a window. Of "Googlebot" and "bingbot/2", the windows may be
   "Google" and "bingbo", and only where one of those stands is a whole string compared. Where some
   strings are short, a shift-or filter stands in front. Read-only once built. */
#ifndef BSGREP_REGEX_PREFILTER_DICTIONARY_H
#define BSGREP_REGEX_PREFILTER_DICTIONARY_H

#include "base/block.h"
#include "base/byteset.h"
#include "base/tuning.h"
#include "regex/prefilter/rarity.h"
#include "regex/syntax/parse.h"

struct dictionary;

struct dictionary_options {
    const struct tuning *tuning;
    bool caseless; /* ASCII letters match in either case */
    /* Unless it is NULL, an occurrence has one of these, or the block's start, on either side. */
    const struct byteset *fence;
    const struct grams *sample; /* of the input, by which to choose rare windows; or NULL */
};

/* The strings must outlive the dictionary. An empty one is never found. */
const struct dictionary *dictionary_build(struct arena *arena, const struct pattern *strings,
                                          size_t count, const struct dictionary_options *options);

#define DICTIONARY_NO_STRING UINT32_MAX

/* Twins are equal strings. The next string that is found wherever this one is, or
 * DICTIONARY_NO_STRING. */
uint32_t dictionary_next_twin(const struct dictionary *dictionary, uint32_t string);

/* Told of an occurrence, and of the first of its twins. Returns an offset, and the scan may
   skip from the start of this occurrence's line to there. SIZE_MAX ends the scan. */
typedef size_t dictionary_visitor(void *context, struct span found, uint32_t string);

/* Strings are kept in a few tiers by size, shortest first, and each tier is a scan of its own. */
size_t dictionary_tiers(const struct dictionary *dictionary);

/* Occurrences come in no particular order, and some more than once. No string may hold the block's
   terminator. False if the visitor ended the scan. */
bool dictionary_scan_tier(const struct dictionary *dictionary, size_t tier, enum isa isa,
                          struct block block, dictionary_visitor *visit, void *context);

/* The same for all tiers. */
void dictionary_scan(const struct dictionary *dictionary, enum isa isa, struct block block,
                     dictionary_visitor *visit, void *context);

#endif
