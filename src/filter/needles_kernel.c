#include "base/simd.h"
#include "filter/needles.h"

/* No literal has the terminator, so one that runs past the block is no match. */
SIMD_INLINE bool stands_at(const struct needle *needle, const uint8_t *at)
{
    for (size_t i = 0; i < needle->words; i++) {
        uint64_t word;
        memcpy(&word, at + i * sizeof word, sizeof word);
        if ((word & needle->fixed[i]) != needle->value[i])
            return false;
    }
    for (size_t i = 0; needle->sets && i < needle->sets->size; i++)
        if (!byteset_has(needle->sets->bytes[i], at[i]))
            return false;
    return true;
}

/* Whether a needle of these buckets has its tested bytes at offset `at`. */
SIMD_INLINE bool bucket_has(const struct needle_scan *scan, unsigned buckets, const uint8_t *text,
                            size_t at)
{
    for (; buckets; buckets &= buckets - 1)
        for (uint64_t left = scan->buckets[bits_lowest(buckets)]; left; left &= left - 1) {
            size_t i = bits_lowest(left);
            if (at >= scan->offsets[i] &&
                stands_at(&scan->needles[i], text + at - scan->offsets[i]))
                return true;
        }
    return false;
}

/* What the tests need, held in registers. */
struct tests {
    vec first[NEEDLE_WIDEST], second[NEEDLE_WIDEST];
    size_t offsets[NEEDLE_MOST_PROBES];
};

SIMD_INLINE struct tests load_tests(const struct needle_scan *scan, enum needle_method method,
                                    size_t width)
{
    struct tests tests;
#pragma GCC unroll 8
    for (size_t i = 0; i < width; i++) {
        bool probes = method == NEEDLE_PROBES;
        tests.first[i] = probes ? vec_splat(scan->loose[i]) : vec_table(scan->low[i]);
        tests.second[i] = probes ? vec_splat(scan->values[i]) : vec_table(scan->high[i]);
        if (probes)
            tests.offsets[i] = scan->offsets[i];
    }
    return tests;
}

/* Nonzero at each offset that passes: all ones from probes, and else the bits of the buckets. */
SIMD_INLINE vec passing(const struct tests *tests, enum needle_method method, size_t width,
                        const uint8_t *at)
{
    vec passed = vec_splat(0xFF);
#pragma GCC unroll 8
    for (size_t i = 0; i < width; i++) {
        if (method == NEEDLE_PROBES) {
            vec bytes = vec_or(vec_load(at + tests->offsets[i]), tests->first[i]);
            passed = vec_and(passed, vec_equal(bytes, tests->second[i]));
            continue;
        }
        vec bytes = vec_load(at + i);
        passed = vec_and(passed, vec_lookup(tests->first[i], vec_low_nibbles(bytes)));
        if (method == NEEDLE_NIBBLES)
            passed = vec_and(passed, vec_lookup(tests->second[i], vec_high_nibbles(bytes)));
    }
    return passed;
}

SIMD_INLINE size_t mark_by(const struct needle_scan *scan, enum needle_method method, size_t width,
                           struct block block, uint64_t *marks)
{
    const struct tests tests = load_tests(scan, method, width);
    size_t count = 0;
    for (size_t at = 0; at < block.size;) {
        vec passed = passing(&tests, method, width, block.text + at);
        size_t base = at;
        at += VEC_SIZE;
        if (__builtin_expect(!vec_any(passed), 1))
            continue;
        uint8_t buckets[VEC_SIZE];
        if (method != NEEDLE_PROBES)
            vec_store(buckets, passed);
        uint64_t places = method == NEEDLE_PROBES ? vec_mask(passed) : ~vec_mask(vec_is(passed, 0));
        for (places &= mask_below(block.size - base); places; places &= places - 1) {
            size_t place = base + bits_lowest(places);
            if (method == NEEDLE_PROBES
                    ? stands_at(scan->needles, block.text + place)
                    : bucket_has(scan, buckets[place - base], block.text, place)) {
                size_t end = vec_find(block.text, place, scan->terminator);
                bits_set(marks, end);
                count++;
                at = end + 1;
                break;
            }
        }
    }
    return count;
}

#define SHAPE(method, width)                                                                       \
    case (method)*8 + (width):                                                                     \
        return mark_by(scan, method, width, block, marks)

static size_t mark(const struct needle_scan *scan, struct block block, uint64_t *marks)
{
    switch ((size_t)scan->method * 8 + scan->width) {
        SHAPE(NEEDLE_PROBES, 1);
        SHAPE(NEEDLE_PROBES, 2);
        SHAPE(NEEDLE_PROBES, 3);
        SHAPE(NEEDLE_PROBES, 4);
        SHAPE(NEEDLE_LOW_NIBBLES, 4);
        SHAPE(NEEDLE_LOW_NIBBLES, 5);
        SHAPE(NEEDLE_LOW_NIBBLES, 6);
        SHAPE(NEEDLE_NIBBLES, 2);
        SHAPE(NEEDLE_NIBBLES, 3);
    default:
        return mark_by(scan, NEEDLE_NIBBLES, 4, block, marks);
    }
}

const struct needle_kernels SIMD_NAME(needle_kernels) = {mark};
