/* The prefilter for up to LITERAL_MOST literals, the needles. A vector scan tests a few bytes of
   each at every offset, and compares the whole literal where those fit.

   One literal is found by its rarest bytes: for "timeout", an m with a u three bytes later. Several
   are found by Hyperscan's Teddy. They are dealt into eight buckets, a table gives each byte a bit
   for the buckets that have it at some distance, and a place passes if one bit survives all the
   tables. With "foo" in bucket 0 and "bar" in 1, "far" gives 01 & 10 & 10, which is nothing. */
#ifndef BSGREP_REGEX_PREFILTER_NEEDLES_H
#define BSGREP_REGEX_PREFILTER_NEEDLES_H

#include "base/scan.h"
#include "regex/prefilter/literals.h"
#include "regex/prefilter/rarity.h"

enum { NEEDLE_MOST_PROBES = 4, NEEDLE_WIDEST = 6, NEEDLE_BUCKETS = 8 };

/* A literal, ready to be compared eight bytes at a time. */
struct needle {
    uint64_t fixed[LITERAL_LONGEST / 8]; /* the bits that all of its spellings share */
    uint64_t value[LITERAL_LONGEST / 8];
    const struct literal *literal;
    bool needs_sets; /* those bits admit other bytes too, so the sets must be tested */
};

/* A set of literals, ready to be scanned for. */
struct needles {
    struct literal_set set;
    struct text_rules rules;
    const struct needle *items;
    size_t words;       /* of the longest */
    bool bits_suffice;  /* no needle needs its sets, and no assertion must be tested */
    size_t lookup_size; /* see isa_lookup_size */
};

enum needle_method {
    NEEDLE_PROBES,   /* of one literal: its rarest bytes, each by a comparison */
    NEEDLE_LOW_BITS, /* Teddy: neighbouring bytes, by tables with a bit for each bucket */
    NEEDLE_NIBBLES,  /* the same, with a table for each nibble */
};

/* One way to scan for a set. It is small, so that each thread can fit its own to the input. */
struct needle_scan {
    const struct needles *needles;
    enum needle_method method;
    size_t width;                  /* the number of bytes tested */
    double cost;                   /* a guess, in cycles for each byte of input */
    bool sweeps;                   /* marks lines by the probes alone; for a common literal */
    bool exact;                    /* each line that it marks has a match */
    uint8_t offsets[LITERAL_MOST]; /* of each needle's first tested byte, in its literal */
    struct probe {
        uint8_t distance; /* from the first */
        uint8_t loose, value;
    } probes[NEEDLE_MOST_PROBES];
    uint8_t low[NEEDLE_WIDEST][64], high[NEEDLE_WIDEST][16];
    uint64_t buckets[NEEDLE_BUCKETS]; /* a bit for each needle */
};

struct needles needles_build(struct arena *arena, const struct literal_set *set,
                             const struct text_rules *rules, enum isa isa);

enum { NEEDLE_WAYS = 3 };

/* Fills `scans` with ways to look for the needles, and returns their number. The guesses at their
   cost are too rough to tell which is best. */
size_t needles_aim(const struct needles *needles, const struct rarity *rarity,
                   struct needle_scan scans[NEEDLE_WAYS]);

/* What a prescan has found: where the tested bytes fit, and for a scan that sweeps, the line ends.
 */
struct needle_places {
    uint64_t *places, *ends;
};

struct needle_kernels {
    /* Fills `places`, and pass.ends if there are any. */
    struct text_flags (*prescan)(const struct needle_scan *scan, struct first_pass pass,
                                 uint64_t *places);
    /* Lists those `places` of a prescan at which a literal may stand. False if they do not fit. */
    bool (*list)(const struct needle_scan *scan, struct block block, const uint64_t *places,
                 struct candidates *candidates);
    /* Marks at least the lines that have one of the literals. False means that none did. `found`
       is from a prescan of text that begins with the block, or NULL. */
    bool (*mark)(const struct needle_scan *scan, struct block block,
                 const struct needle_places *found, uint64_t *marks);
    /* Sets the bit of each offset at which a match could begin, judging by the set's reach and by
       one byte for a character. The scan must not be one that sweeps. */
    void (*mark_starts)(const struct needle_scan *scan, struct block block, uint64_t *starts);
};

DISPATCH(needle_kernels)

#endif
