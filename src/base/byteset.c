#include "base/byteset.h"

#include "base/text.h"

size_t byteset_size(const struct byteset *set)
{
    size_t size = 0;
    for (size_t i = 0; i < 4; i++)
        size += (size_t)__builtin_popcountll(set->bits[i]);
    return size;
}

bool byteset_overlaps(const struct byteset *a, const struct byteset *b)
{
    for (size_t i = 0; i < 4; i++)
        if (a->bits[i] & b->bits[i])
            return true;
    return false;
}

void byteset_add_all(struct byteset *set, const struct byteset *more)
{
    for (size_t i = 0; i < 4; i++)
        set->bits[i] |= more->bits[i];
}

struct byteset byteset_complement(const struct byteset *set)
{
    return (struct byteset){{~set->bits[0], ~set->bits[1], ~set->bits[2], ~set->bits[3]}};
}

uint8_t byteset_loose_bits(const struct byteset *set)
{
    size_t first = byteset_next(set, 0);
    size_t loose = 0;
    BYTESET_EACH (byte, set)
        loose |= byte ^ first;
    return (uint8_t)loose;
}

/* Whether `set` is the bytes that, with `loose` set, fall in one range. */
static bool fits_range(const struct byteset *set, uint8_t loose, struct byte_test *test)
{
    size_t first = 255;
    size_t last = 0;
    BYTESET_EACH (byte, set) {
        first = (byte | loose) < first ? byte | loose : first;
        last = (byte | loose) > last ? byte | loose : last;
    }
    if (first > last || last - first == 255)
        return false;
    size_t covered = 0;
    for (size_t byte = first; byte <= last; byte++)
        covered += (byte & loose) == loose;
    *test = (struct byte_test){.kind = first == last ? BYTE_TEST_EQUAL : BYTE_TEST_RANGE,
                               .loose = loose,
                               .first = (uint8_t)first,
                               .last = (uint8_t)last};
    return covered << __builtin_popcount(loose) == byteset_size(set);
}

static bool fits_nibbles(const struct byteset *set, struct byte_test *test)
{
    *test = (struct byte_test){.kind = BYTE_TEST_NIBBLE};
    for (size_t i = 0; i < 16; i++)
        test->low[i] = 0x80;
    BYTESET_EACH (byte, set) {
        if (byte >= 0x80 || test->low[byte & 15] != 0x80)
            return false;
        test->low[byte & 15] = (uint8_t)byte;
    }
    return true;
}

static struct byte_test direct_test(const struct byteset *set)
{
    struct byte_test test;
    if (fits_range(set, byteset_loose_bits(set), &test) || fits_range(set, 0, &test) ||
        fits_range(set, CASE_BIT, &test) || fits_nibbles(set, &test))
        return test;
    bool ascii = byteset_next(set, 0x80) == 256;
    test = (struct byte_test){.kind = ascii ? BYTE_TEST_ASCII : BYTE_TEST_GENERAL};
    BYTESET_EACH (byte, set)
        (byte < 0x80 ? test.low : test.high)[byte & 15] |= (uint8_t)(1U << (byte >> 4 & 7));
    return test;
}

struct byte_test byte_test_for(const struct byteset *set)
{
    if (byteset_size(set) <= 128)
        return direct_test(set);
    struct byteset others = byteset_complement(set);
    struct byte_test test = direct_test(&others);
    test.negated = true;
    return test;
}
