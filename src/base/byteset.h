/* Sets of bytes, and the form in which vector code tests for one. */
#ifndef BSGREP_BASE_BYTESET_H
#define BSGREP_BASE_BYTESET_H

#include "base/bitmap.h"

struct byteset {
    uint64_t bits[4];
};

static inline bool byteset_has(const struct byteset *set, uint8_t byte)
{
    return bits_test(set->bits, byte);
}

static inline void byteset_add(struct byteset *set, uint8_t byte)
{
    bits_set(set->bits, byte);
}

/* The lowest member from `from` on, or 256. */
static inline size_t byteset_next(const struct byteset *set, size_t from)
{
    return bits_next(set->bits, from, 256);
}

#define BYTESET_EACH(byte, set)                                                                    \
    for (size_t byte = byteset_next(set, 0); (byte) < 256; (byte) = byteset_next(set, (byte) + 1))

size_t byteset_size(const struct byteset *set);
bool byteset_overlaps(const struct byteset *a, const struct byteset *b);
void byteset_add_all(struct byteset *set, const struct byteset *more);
struct byteset byteset_complement(const struct byteset *set);

/* The bits in which members differ. With these set, all members are one byte. */
uint8_t byteset_loose_bits(const struct byteset *set);

/* From fastest to slowest. */
enum byte_test_kind {
    BYTE_TEST_EQUAL,   /* byte | loose == first */
    BYTE_TEST_RANGE,   /* byte | loose is from first to last */
    BYTE_TEST_NIBBLE,  /* low[its low nibble] is the byte itself */
    BYTE_TEST_ASCII,   /* low[its low nibble] has a bit for its high nibble */
    BYTE_TEST_GENERAL, /* the same, with `high` for bytes from 0x80 */
};

struct byte_test {
    enum byte_test_kind kind;
    bool negated;
    uint8_t loose, first, last;
    uint8_t low[16], high[16];
};

struct byte_test byte_test_for(const struct byteset *set);

#endif
