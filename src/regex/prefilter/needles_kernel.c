/* Finds the places where the tested bytes of a literal fit, and then the lines that have one. */
#include "base/simd/places.h"
#include "base/simd/text_flags.h"
#include "regex/prefilter/needles.h"

/* Where tables are looked up a byte at a time, a loop for each width would gain nothing. */
#if defined(SIMD_AVX512) || defined(SIMD_AVX2) || defined(SIMD_NEON)
#define FAST_TABLES true
#define UNROLL_TABLES _Pragma("GCC unroll 8")
#else
#define FAST_TABLES false
#define UNROLL_TABLES
#endif

/* Compile-time constants of a scan, so that each combination gets a loop without branches. */
struct shape {
    enum needle_method method;
    size_t width;
    bool loose;    /* some probe takes more than one byte */
    bool prescans; /* it gathers the text flags too */
};

/* What the tests need, held in registers. */
struct tests {
    vec first[NEEDLE_WIDEST], second[NEEDLE_WIDEST];
    slide distances[NEEDLE_WIDEST];
    vec terminator;
};

SIMD_INLINE struct tests load_tests(const struct needle_scan *scan, struct shape shape)
{
    struct tests tests = {0};
#pragma GCC unroll 8
    for (size_t i = 0; i < shape.width; i++) {
        bool probes = shape.method == NEEDLE_PROBES;
        tests.first[i] = probes                           ? vec_splat(scan->probes[i].loose)
                         : shape.method == NEEDLE_NIBBLES ? vec_table(scan->low[i])
                                                          : vec_low_table(scan->low[i]);
        tests.second[i] = probes ? vec_splat(scan->probes[i].value) : vec_table(scan->high[i]);
        tests.distances[i] = slide_by(probes ? scan->probes[i].distance : i);
    }
    tests.terminator = vec_splat(scan->needles->rules.terminator);
    return tests;
}

/* `first` is the vector that the slider gave last. */
SIMD_INLINE flags passing_probes(const struct tests *tests, struct shape shape, const slider *text,
                                 vec first)
{
    /* Where comparisons go to mask registers, one comparison of all the differences is quicker. */
    bool by_difference = VEC_PARTS == 1 && shape.width > 1;
    flags passed = flags_of_top(vec_splat(0xFF));
    vec differences = vec_splat(0);
#pragma GCC unroll 8
    for (size_t i = 0; i < shape.width; i++) {
        vec bytes = i ? slider_ahead(text, tests->distances[i]) : first;
        bytes = shape.loose ? vec_or(bytes, tests->first[i]) : bytes;
        differences = vec_or(differences, vec_xor(bytes, tests->second[i]));
        flags equal = flags_equal(bytes, tests->second[i]);
        passed = i ? flags_and(passed, equal) : equal;
    }
    return by_difference ? flags_is(differences, 0) : passed;
}

SIMD_INLINE flags passing_tables(const struct tests *tests, struct shape shape, const slider *text,
                                 vec first)
{
    vec buckets = vec_splat(0xFF);
    vec last = buckets;
    UNROLL_TABLES
    for (size_t i = 0; i < shape.width; i++) {
        buckets = vec_and(buckets, last);
        vec bytes = i ? slider_ahead(text, tests->distances[i]) : first;
        if (shape.method == NEEDLE_LOW_BITS) {
            last = vec_lookup_low(tests->first[i], bytes);
            continue;
        }
        bytes = vec_held(bytes);
        last = vec_and(vec_lookup(tests->first[i], vec_low_nibbles(bytes)),
                       vec_lookup(tests->second[i], vec_high_nibbles(bytes)));
    }
    return flags_shared(buckets, last);
}

SIMD_INLINE vec test_vector(const struct tests *tests, struct shape shape, struct first_pass pass,
                            slider *text, size_t word, uint64_t *places)
{
    vec bytes = slider_next(text);
    flags_store(places + word, shape.method == NEEDLE_PROBES
                                   ? passing_probes(tests, shape, text, bytes)
                                   : passing_tables(tests, shape, text, bytes));
    if (pass.ends)
        flags_store(pass.ends + word, flags_equal(bytes, tests->terminator));
    __builtin_prefetch(pass.from + word * VEC_SIZE + FETCH_AHEAD);
    return bytes;
}

/* It has no branch on what it finds, so common literals cost no more here than rare ones. */
SIMD_INLINE struct text_flags test_all(const struct needle_scan *scan, struct shape shape,
                                       struct first_pass pass, uint64_t *places)
{
    const struct tests tests = load_tests(scan, shape);
    struct extremes seen = nothing_seen();
    size_t whole = pass.size / VEC_SIZE;
    size_t half = whole / 2;
    slider front = slider_over(pass.from);
    slider text = slider_over(pass.from + half * VEC_SIZE);
    size_t word = 0;
    if (!pass.ends) {
#pragma GCC unroll 2
        for (; word < half; word++) {
            note(&seen, test_vector(&tests, shape, pass, &front, word, places));
            note(&seen, test_vector(&tests, shape, pass, &text, half + word, places));
        }
    }
    for (; word < half; word++) {
        note(&seen, test_vector(&tests, shape, pass, &front, word, places));
        note(&seen, test_vector(&tests, shape, pass, &text, half + word, places));
    }
    for (word = 2 * half; word < whole; word++)
        note(&seen, test_vector(&tests, shape, pass, &text, word, places));
    if (pass.size % VEC_SIZE)
        note_leading(&seen, test_vector(&tests, shape, pass, &text, whole, places),
                     pass.size % VEC_SIZE);
    return shape.prescans ? text_flags_of(seen) : (struct text_flags){0};
}

SIMD_INLINE struct text_flags test_by_shape(const struct needle_scan *scan, struct shape shape,
                                            struct first_pass pass, uint64_t *places)
{
    for (size_t i = 0; shape.method == NEEDLE_PROBES && i < shape.width; i++)
        if (scan->probes[i].loose)
            return test_all(scan, (struct shape){shape.method, shape.width, true, shape.prescans},
                            pass, places);
    return test_all(scan, shape, pass, places);
}

#define SHAPE(method, width)                                                                       \
    case (method)*8 + (width):                                                                     \
        return test_by_shape(scan, (struct shape){method, width, false, prescans}, pass, places)

SIMD_INLINE struct text_flags find_places(const struct needle_scan *scan, bool prescans,
                                          struct first_pass pass, uint64_t *places)
{
    if (!FAST_TABLES && scan->method != NEEDLE_PROBES)
        return test_all(scan, (struct shape){scan->method, scan->width, false, prescans}, pass,
                        places);
    switch ((size_t)scan->method * 8 + scan->width) {
        SHAPE(NEEDLE_PROBES, 1);
        SHAPE(NEEDLE_PROBES, 2);
        SHAPE(NEEDLE_PROBES, 3);
        SHAPE(NEEDLE_PROBES, 4);
        SHAPE(NEEDLE_LOW_BITS, 3);
        SHAPE(NEEDLE_LOW_BITS, 4);
        SHAPE(NEEDLE_LOW_BITS, 5);
        SHAPE(NEEDLE_LOW_BITS, 6);
        SHAPE(NEEDLE_NIBBLES, 2);
        SHAPE(NEEDLE_NIBBLES, 3);
        SHAPE(NEEDLE_NIBBLES, 4);
    default:
        __builtin_unreachable();
    }
}

/* Whether a needle has its first tested byte at `place`, by the bits that its spellings share. It
   has no branch on the text. No literal has the terminator, so one that runs past the block is no
   match. */
SIMD_INLINE bool resembles(const struct needle_scan *scan, size_t index, struct block block,
                           size_t place)
{
    const struct needle *needle = &scan->needles->items[index];
    const uint8_t *start = block.text + place - scan->offsets[index];
    uint64_t differences = place < scan->offsets[index];
    for (size_t i = 0; i < scan->needles->words; i++) {
        uint64_t word;
        memcpy(&word, start + i * sizeof word, sizeof word);
        differences |= (word & needle->fixed[i]) ^ needle->value[i];
    }
    return !differences;
}

/* After `resembles`: tests the exact byte sets, and the assertions at both ends. */
static inline bool fits(const struct needle_scan *scan, size_t index, struct block block, size_t at)
{
    const struct needles *needles = scan->needles;
    const struct needle *needle = &needles->items[index];
    const struct literal *literal = needle->literal;
    for (size_t i = 0; needle->needs_sets && i < literal->size; i++)
        if (!byteset_has(literal->bytes[i], block.text[at + i]))
            return false;
    return literals_fit(&needles->set, &needles->rules, block,
                        (struct span){at, at + literal->size});
}

SIMD_INLINE bool stands_at(const struct needle_scan *scan, size_t index, struct block block,
                           size_t place)
{
    if (scan->needles->bits_suffice)
        return resembles(scan, index, block, place);
    return resembles(scan, index, block, place) &&
           fits(scan, index, block, place - scan->offsets[index]);
}

/* A bit for each needle whose tested bytes may fit at this place. */
static inline uint64_t suspects(const struct needle_scan *scan, const uint8_t *place)
{
    if (scan->method == NEEDLE_PROBES)
        return 1;
    unsigned buckets = UINT8_MAX;
    for (size_t i = 0; i < scan->width; i++)
        buckets &= scan->low[i][place[i] % 64] & scan->high[i][place[i] / 16];
    uint64_t needles = 0;
    for (; buckets; buckets &= buckets - 1)
        needles |= scan->buckets[bits_lowest(buckets)];
    return needles;
}

SIMD_INLINE bool any_stands_at(const struct needle_scan *scan, struct block block, size_t place)
{
    bool any = false;
    for (uint64_t left = suspects(scan, block.text + place); left; left &= left - 1)
        any |= stands_at(scan, bits_lowest(left), block, place);
    return any;
}

/* A block while its lines are marked, a tile at a time. */
struct marking {
    const struct needle_scan *scan;
    struct block block;
    uint64_t *marks;
    size_t resume;  /* the end of the last line that was marked */
    uint64_t carry; /* of a sweep: the current line has a place */
};

enum { TILE_WORDS = 4 * GROUP_WORDS, TILE_SIZE = TILE_WORDS * VEC_SIZE };

static size_t tile_size(struct block block, size_t base)
{
    return block.size - base < TILE_SIZE ? block.size - base : TILE_SIZE;
}

/* Keeps those of the listed places at which a literal stands, and returns their number. */
SIMD_INLINE size_t confirm(const struct needle_scan *scan, struct block block, size_t base,
                           uint16_t *places, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint16_t place = places[kept] = places[i];
        kept += scan->method == NEEDLE_PROBES ? stands_at(scan, 0, block, base + place)
                                              : any_stands_at(scan, block, base + place);
    }
    return kept;
}

/* Compares the literals at the places of the tile that starts at `base`. */
SIMD_INLINE void check_tile(struct marking *marking, size_t base, const uint64_t *bits)
{
    struct block block = marking->block;
    uint8_t terminator = marking->scan->needles->rules.terminator;
    uint16_t places[TILE_SIZE + LIST_SLACK];
    size_t count = list_places(bits, tile_size(block, base), places);
    count = confirm(marking->scan, block, base, places, count);
    for (size_t i = 0; i < count; i++)
        if (base + places[i] >= marking->resume) {
            marking->resume = vec_find(block.text, base + places[i], terminator);
            bits_set(marking->marks, marking->resume);
        }
}

static void find_in_tile(const struct needle_scan *scan, struct block block, size_t base,
                         struct needle_places tile)
{
    struct first_pass pass = {
        .from = block.text + base, .size = tile_size(block, base), .ends = tile.ends};
    find_places(scan, false, pass, tile.places);
}

static bool mark(const struct needle_scan *scan, struct block block,
                 const struct needle_places *found, uint64_t *marks)
{
    struct marking marking = {.scan = scan, .block = block, .marks = marks};
    uint64_t places[TILE_WORDS];
    uint64_t ends[TILE_WORDS];
    for (size_t base = 0; base < block.size; base += TILE_SIZE) {
        base = marking.resume > base ? marking.resume / TILE_SIZE * TILE_SIZE : base;
        struct needle_places tile = {places, scan->sweeps ? ends : NULL};
        if (found)
            tile = (struct needle_places){found->places + base / 64,
                                          scan->sweeps ? found->ends + base / 64 : NULL};
        else
            find_in_tile(scan, block, base, tile);
        if (scan->sweeps)
            sweep_places(tile.places, tile.ends, tile_size(block, base), &marking.carry,
                         marks + base / 64);
        else
            check_tile(&marking, base, tile.places);
    }
    return scan->sweeps || marking.resume;
}

static inline void mark_starts_at(const struct needle_scan *scan, struct block block, size_t place,
                                  uint64_t *starts)
{
    const struct literal_set *set = &scan->needles->set;
    for (uint64_t left = suspects(scan, block.text + place); left; left &= left - 1) {
        size_t i = bits_lowest(left);
        if (!stands_at(scan, i, block, place))
            continue;
        size_t at = place - scan->offsets[i];
        bits_set(starts, at);
        for (size_t size = set->literals[i].size; size < set->reach && at; size++)
            bits_set(starts, --at);
    }
}

static void mark_starts(const struct needle_scan *scan, struct block block, uint64_t *starts)
{
    uint64_t bits[TILE_WORDS];
    uint16_t places[TILE_SIZE + LIST_SLACK];
    for (size_t base = 0; base < block.size; base += TILE_SIZE) {
        find_in_tile(scan, block, base, (struct needle_places){bits, NULL});
        size_t count = list_places(bits, tile_size(block, base), places);
        for (size_t i = 0; i < count; i++)
            mark_starts_at(scan, block, base + places[i], starts);
    }
}

static struct text_flags prescan(const struct needle_scan *scan, struct first_pass pass,
                                 uint64_t *places)
{
    return find_places(scan, true, pass, places);
}

/* Assertions are not tested, since the text may still have padding and runs of CRs. */
static bool list(const struct needle_scan *scan, struct block block, const uint64_t *bits,
                 struct candidates *candidates)
{
    uint16_t places[TILE_SIZE + LIST_SLACK];
    for (size_t base = 0; base < block.size; base += TILE_SIZE) {
        size_t count = list_places(bits + base / 64, tile_size(block, base), places);
        for (size_t i = 0; i < count; i++) {
            size_t place = base + places[i];
            bool any = false;
            for (uint64_t left = suspects(scan, block.text + place); left; left &= left - 1)
                any |= resembles(scan, bits_lowest(left), block, place);
            if (candidates->count == candidates->room)
                return false;
            candidates->places[candidates->count] = place;
            candidates->count += any;
        }
    }
    return true;
}

const struct needle_kernels SIMD_NAME(needle_kernels) = {prescan, list, mark, mark_starts};
