/* The vector scan for up to LITERAL_MOST literals. It tests a few bytes of each at every offset,
   and compares the whole literal where those fit. */
#ifndef BSGREP_FILTER_NEEDLES_H
#define BSGREP_FILTER_NEEDLES_H

#include "base/dispatch.h"
#include "filter/literals.h"
#include "filter/rarity.h"

enum { NEEDLE_MOST_PROBES = 4, NEEDLE_WIDEST = 6, NEEDLE_BUCKETS = 8 };

/* A literal, ready to be compared eight bytes at a time. */
struct needle {
    uint64_t fixed[LITERAL_LONGEST / 8]; /* the bits that all of its spellings share */
    uint64_t value[LITERAL_LONGEST / 8];
    size_t words;
    const struct literal *sets; /* NULL where those bits say everything */
};

enum needle_method {
    NEEDLE_PROBES,      /* of one literal: its rarest bytes, each by a comparison */
    NEEDLE_LOW_NIBBLES, /* of several: neighbouring bytes, by tables with a bit for each bucket */
    NEEDLE_NIBBLES,     /* the same, with tables for the high nibbles too */
};

/* One way to scan for a set. It is small, so that each thread can fit its own to the input. */
struct needle_scan {
    const struct needle *needles;
    enum needle_method method;
    size_t width; /* the number of bytes tested */
    double cost;  /* a guess, in cycles for each byte of input */
    bool sweeps;  /* the probes are the whole literal, and it is taken to be common */
    uint8_t terminator;
    /* Of each probe, or of each needle's tested bytes, from the start of the literal. */
    uint8_t offsets[LITERAL_MOST];
    uint8_t loose[NEEDLE_MOST_PROBES], values[NEEDLE_MOST_PROBES];
    uint8_t low[NEEDLE_WIDEST][16], high[NEEDLE_WIDEST][16];
    uint64_t buckets[NEEDLE_BUCKETS]; /* a bit for each needle */
};

const struct needle *needles_build(struct arena *arena, const struct literal_set *set);

enum { NEEDLE_WAYS = 3 };

/* Fills `scans` with ways to look for `set`, whose needles are `needles`, and returns their number.
   The guesses at their cost are too rough to tell which is best. */
size_t needles_aim(const struct literal_set *set, const struct needle *needles, uint8_t terminator,
                   const struct rarity *rarity, struct needle_scan scans[NEEDLE_WAYS]);

struct needle_kernels {
    /* Sets the mark of each line that has one of the literals, and returns false only if none did.
     */
    bool (*mark)(const struct needle_scan *scan, struct block block, uint64_t *marks);
};

DISPATCH(needle_kernels)

#endif
