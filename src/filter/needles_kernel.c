#include "base/simd.h"
#include "filter/needles.h"

/* No literal has the terminator, so one that runs past the block is no match. */
static inline bool stands_at(const struct needles *needles, size_t index, struct block block,
                             size_t at)
{
    const struct needle *needle = &needles->items[index];
    const struct literal *literal = needle->literal;
    for (size_t i = 0; i < literal->size; i += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, block.text + at + i, sizeof word);
        if ((word & needle->fixed[i / sizeof word]) != needle->value[i / sizeof word])
            return false;
    }
    for (size_t i = 0; needle->needs_sets && i < literal->size; i++)
        if (!byteset_has(literal->bytes[i], block.text[at + i]))
            return false;
    return literals_fit(&needles->set, &needles->rules, block,
                        (struct span){at, at + literal->size});
}

/* Whether a needle of these buckets has its tested bytes at offset `at`. */
static bool bucket_has(const struct needle_scan *scan, unsigned buckets, struct block block,
                       size_t at)
{
    for (; buckets; buckets &= buckets - 1)
        for (uint64_t left = scan->buckets[bits_lowest(buckets)]; left; left &= left - 1) {
            size_t i = bits_lowest(left);
            if (at >= scan->offsets[i] && stands_at(scan->needles, i, block, at - scan->offsets[i]))
                return true;
        }
    return false;
}

/* The choices that the loops should not make for themselves. */
struct shape {
    enum needle_method method;
    size_t width;
    bool loose; /* some probe takes more than one byte */
};

/* What the tests need, held in registers. */
struct tests {
    vec first[NEEDLE_WIDEST], second[NEEDLE_WIDEST];
    size_t offsets[NEEDLE_MOST_PROBES];
};

SIMD_INLINE struct tests load_tests(const struct needle_scan *scan, struct shape shape)
{
    struct tests tests;
#pragma GCC unroll 8
    for (size_t i = 0; i < shape.width; i++) {
        bool probes = shape.method == NEEDLE_PROBES;
        tests.first[i] = probes ? vec_splat(scan->loose[i]) : vec_table(scan->low[i]);
        tests.second[i] = probes ? vec_splat(scan->values[i]) : vec_table(scan->high[i]);
        if (probes)
            tests.offsets[i] = scan->offsets[i];
    }
    return tests;
}

/* Nonzero at each offset that passes: all ones from probes, and else the bits of the buckets. */
SIMD_INLINE vec passing(const struct tests *tests, struct shape shape, const uint8_t *at)
{
    vec passed = vec_splat(0xFF);
#pragma GCC unroll 8
    for (size_t i = 0; i < shape.width; i++) {
        if (shape.method == NEEDLE_PROBES) {
            vec bytes = vec_load(at + tests->offsets[i]);
            bytes = shape.loose ? vec_or(bytes, tests->first[i]) : bytes;
            passed = vec_and(passed, vec_equal(bytes, tests->second[i]));
            continue;
        }
        vec bytes = shape.method == NEEDLE_NIBBLES ? vec_load_once(at + i) : vec_load(at + i);
        passed = vec_and(passed, vec_lookup(tests->first[i], vec_low_nibbles(bytes)));
        if (shape.method == NEEDLE_NIBBLES)
            passed = vec_and(passed, vec_lookup(tests->second[i], vec_high_nibbles(bytes)));
    }
    return passed;
}

/* A bit for each of up to 64 vectors in which some offset passes, the last vector's lowest. It has
   no branch on what it finds, so common literals cost no more here than rare ones. */
SIMD_INLINE uint64_t passing_vectors(const struct tests *tests, struct shape shape,
                                     const uint8_t *text, size_t vectors)
{
    uint64_t found = 0;
#pragma GCC unroll 4
    for (const uint8_t *at = text; at < text + vectors * VEC_SIZE; at += VEC_SIZE) {
        vec passed = passing(tests, shape, at);
        found = 2 * found + (shape.method == NEEDLE_PROBES ? vec_any_top(passed) : vec_any(passed));
    }
    return found;
}

/* Marks the lines that have a literal in the vector at `base`, from offset `*resume` on. */
SIMD_INLINE bool mark_vector(const struct needle_scan *scan, const struct tests *tests,
                             struct shape shape, struct block block, size_t base, size_t *resume,
                             uint64_t *marks)
{
    bool probes = shape.method == NEEDLE_PROBES;
    vec passed = passing(tests, shape, block.text + base);
    uint8_t buckets[VEC_SIZE];
    if (!probes)
        vec_store(buckets, passed);
    uint64_t places = probes ? vec_mask(passed) : ~vec_mask(vec_is(passed, 0));
    places &= mask_below(block.size - base) & ~mask_below(*resume > base ? *resume - base : 0);
    bool any = false;
    while (places) {
        size_t place = base + bits_lowest(places);
        places &= places - 1;
        if (probes ? stands_at(scan->needles, 0, block, place)
                   : bucket_has(scan, buckets[place - base], block, place)) {
            *resume = vec_find(block.text, place, scan->needles->rules.terminator);
            bits_set(marks, *resume);
            places &= ~mask_below(*resume - base);
            any = true;
        }
    }
    return any;
}

SIMD_INLINE bool mark_by(const struct needle_scan *scan, struct shape shape, struct block block,
                         uint64_t *marks)
{
    enum { TILE_VECTORS = 64, TILE_SIZE = TILE_VECTORS * VEC_SIZE };
    const struct tests tests = load_tests(scan, shape);
    bool any = false;
    size_t resume = 0;
    for (size_t base = 0; base < block.size; base += TILE_SIZE) {
        base = resume > base ? resume : base;
        size_t vectors =
            block.size - base < TILE_SIZE ? bits_words(block.size - base) : TILE_VECTORS;
        uint64_t found = reverse_bits(passing_vectors(&tests, shape, block.text + base, vectors));
        for (found >>= TILE_VECTORS - vectors; found; found &= found - 1)
            any |= mark_vector(scan, &tests, shape, block, base + bits_lowest(found) * VEC_SIZE,
                               &resume, marks);
    }
    return any;
}

/* Goes by the probes alone, with no branch at all, for literals that most lines have. */
SIMD_INLINE bool sweep(const struct needle_scan *scan, struct shape shape, struct block block,
                       uint64_t *marks)
{
    const struct tests tests = load_tests(scan, shape);
    uint8_t terminator = scan->needles->rules.terminator;
    uint64_t carry = 0;
    size_t words = bits_words(block.size);
    uint64_t last = marks[words - 1];
#pragma GCC unroll 2
    for (size_t i = 0; i < words; i++) {
        const uint8_t *at = block.text + i * VEC_SIZE;
        marks[i] |= carry_to_ends(vec_mask(passing(&tests, shape, at)),
                                  vec_mask(vec_is(vec_load(at), terminator)), &carry);
    }
    marks[words - 1] = last | (marks[words - 1] & mask_below(block.size - 64 * (words - 1)));
    return true;
}

SIMD_INLINE bool mark_by_probes(const struct needle_scan *scan, size_t width, struct block block,
                                uint64_t *marks)
{
    uint8_t loose = 0;
    for (size_t i = 0; i < width; i++)
        loose |= scan->loose[i];
    struct shape tight_shape = {NEEDLE_PROBES, width, false};
    struct shape loose_shape = {NEEDLE_PROBES, width, true};
    if (scan->sweeps)
        return loose ? sweep(scan, loose_shape, block, marks)
                     : sweep(scan, tight_shape, block, marks);
    return loose ? mark_by(scan, loose_shape, block, marks)
                 : mark_by(scan, tight_shape, block, marks);
}

#define SHAPE(method, width)                                                                       \
    case (method)*8 + (width):                                                                     \
        return (method) == NEEDLE_PROBES                                                           \
                   ? mark_by_probes(scan, width, block, marks)                                     \
                   : mark_by(scan, (struct shape){method, width, false}, block, marks)

static bool mark(const struct needle_scan *scan, struct block block, uint64_t *marks)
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
        SHAPE(NEEDLE_NIBBLES, 4);
    default:
        __builtin_unreachable();
    }
}

const struct needle_kernels SIMD_NAME(needle_kernels) = {mark};
