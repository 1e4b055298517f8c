/* Finds the places where the tested bytes of a literal fit, and then the lines that have one. */
#include "base/survey.h"
#include "filter/needles.h"

/* The choices that the loops should not make for themselves. */
struct shape {
    enum needle_method method;
    size_t width;
    bool loose;   /* some probe takes more than one byte */
    bool surveys; /* and copies, if the look asks for that */
};

/* What the tests need, held in registers. */
struct tests {
    vec first[NEEDLE_WIDEST], second[NEEDLE_WIDEST];
    size_t distances[NEEDLE_MOST_PROBES];
    vec terminator;
};

SIMD_INLINE struct tests load_tests(const struct needle_scan *scan, struct shape shape)
{
    struct tests tests;
#pragma GCC unroll 8
    for (size_t i = 0; i < shape.width; i++) {
        bool probes = shape.method == NEEDLE_PROBES;
        tests.first[i] = probes ? vec_splat(scan->probes[i].loose) : vec_table(scan->low[i]);
        tests.second[i] = probes ? vec_splat(scan->probes[i].value) : vec_table(scan->high[i]);
        if (probes)
            tests.distances[i] = scan->probes[i].distance;
    }
    tests.terminator = vec_splat(scan->needles->rules.terminator);
    return tests;
}

/* Has its top bit set at each offset that passes. `first` is the vector at `at`. */
SIMD_INLINE vec passing(const struct tests *tests, struct shape shape, const uint8_t *at, vec first)
{
    vec passed = vec_splat(0xFF);
#pragma GCC unroll 8
    for (size_t i = 0; i < shape.width; i++) {
        if (shape.method == NEEDLE_PROBES) {
            vec bytes = i ? vec_load(at + tests->distances[i]) : first;
            bytes = shape.loose ? vec_or(bytes, tests->first[i]) : bytes;
            passed = vec_and(passed, vec_equal(bytes, tests->second[i]));
            continue;
        }
        vec bytes = !i                               ? first
                    : shape.method == NEEDLE_NIBBLES ? vec_load_once(at + i)
                                                     : vec_load(at + i);
        passed = vec_and(passed, vec_lookup(tests->first[i], vec_low_nibbles(bytes)));
        if (shape.method == NEEDLE_NIBBLES)
            passed = vec_and(passed, vec_lookup(tests->second[i], vec_high_nibbles(bytes)));
    }
    return shape.method == NEEDLE_PROBES ? passed : vec_top_if_any(passed);
}

/* The line ends and the copy come from one load, so they agree even if the text is changing. */
SIMD_INLINE vec look_at(const struct tests *tests, struct shape shape, struct look look,
                        size_t word, uint64_t *places)
{
    const uint8_t *at = look.from + word * VEC_SIZE;
    vec bytes = vec_load_once(at);
    vec_store_mask(places + word, passing(tests, shape, at, bytes));
    if (look.ends)
        vec_store_mask(look.ends + word, vec_equal(bytes, tests->terminator));
    __builtin_prefetch(at + FETCH_AHEAD);
    if (shape.surveys && look.to)
        vec_store(look.to + word * VEC_SIZE, bytes);
    return bytes;
}

/* It has no branch on what it finds, so common literals cost no more here than rare ones. */
SIMD_INLINE struct survey look_as(const struct needle_scan *scan, struct shape shape,
                                  struct look look, uint64_t *places)
{
    const struct tests tests = load_tests(scan, shape);
    struct extremes seen = nothing_seen();
    size_t whole = look.size / VEC_SIZE;
    size_t word = 0;
    if (shape.surveys && look.to) {
        size_t stretch = whole / FETCH_STRETCHES;
        for (; word < stretch; word++)
#pragma GCC unroll 2
            for (size_t i = 0; i < FETCH_STRETCHES; i++)
                note(&seen, look_at(&tests, shape, look, word + i * stretch, places));
        word *= FETCH_STRETCHES;
    } else if (!look.ends) {
#pragma GCC unroll 4
        for (; word < whole; word++)
            note(&seen, look_at(&tests, shape, look, word, places));
    }
    for (; word < whole; word++)
        note(&seen, look_at(&tests, shape, look, word, places));
    if (look.size % VEC_SIZE)
        note_leading(&seen, look_at(&tests, shape, look, whole, places), look.size % VEC_SIZE);
    return shape.surveys ? survey_of(seen) : (struct survey){0};
}

SIMD_INLINE struct survey look_by(const struct needle_scan *scan, struct shape shape,
                                  struct look look, uint64_t *places)
{
    for (size_t i = 0; shape.method == NEEDLE_PROBES && i < shape.width; i++)
        if (scan->probes[i].loose)
            return look_as(scan, (struct shape){shape.method, shape.width, true, shape.surveys},
                           look, places);
    return look_as(scan, shape, look, places);
}

#define SHAPE(method, width)                                                                       \
    case (method)*8 + (width):                                                                     \
        return look_by(scan, (struct shape){method, width, false, surveys}, look, places)

SIMD_INLINE struct survey find_places(const struct needle_scan *scan, bool surveys,
                                      struct look look, uint64_t *places)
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

/* Whether a needle has its first tested byte at `place`. No literal has the terminator, so one that
   runs past the block is no match. */
static inline bool stands_at(const struct needle_scan *scan, size_t index, struct block block,
                             size_t place)
{
    if (place < scan->offsets[index])
        return false;
    size_t at = place - scan->offsets[index];
    const struct needles *needles = scan->needles;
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

/* A bit for each needle whose tested bytes may fit at this place. */
static inline uint64_t suspects(const struct needle_scan *scan, const uint8_t *place)
{
    if (scan->method == NEEDLE_PROBES)
        return 1;
    unsigned buckets = UINT8_MAX;
    for (size_t i = 0; i < scan->width; i++)
        buckets &= scan->low[i][place[i] % 16] & scan->high[i][place[i] / 16];
    uint64_t needles = 0;
    for (; buckets; buckets &= buckets - 1)
        needles |= scan->buckets[bits_lowest(buckets)];
    return needles;
}

static inline bool any_stands_at(const struct needle_scan *scan, struct block block, size_t place)
{
    for (uint64_t left = suspects(scan, block.text + place); left; left &= left - 1)
        if (stands_at(scan, bits_lowest(left), block, place))
            return true;
    return false;
}

/* A block while its lines are marked, a tile at a time. */
struct marking {
    const struct needle_scan *scan;
    struct block block;
    uint64_t *marks;
    size_t resume;  /* the end of the last line that was marked */
    uint64_t carry; /* of a sweep: the current line has a place */
};

enum { TILE_WORDS = 64, TILE_SIZE = TILE_WORDS * VEC_SIZE };

SIMD_INLINE bool any_place(const uint64_t *places)
{
    vec all = vec_load(places);
#pragma GCC unroll 8
    for (size_t i = VEC_WORDS; i < TILE_WORDS; i += VEC_WORDS)
        all = vec_or(all, vec_load(places + i));
    return vec_any(all);
}

/* A bit for each word of a tile that has a place, where `size` bytes are left of the block. */
SIMD_INLINE uint64_t used_words(const uint64_t *places, size_t size)
{
    size_t words = size < TILE_SIZE ? bits_words(size) : TILE_WORDS;
    if (words == TILE_WORDS && !any_place(places))
        return 0;
    uint64_t used = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < words; i += VEC_WORDS)
        used |= (uint64_t)vec_used_words(vec_load(places + i)) << i;
    return used & mask_below(words);
}

/* Compares the literals at the places of the tile that starts at `base`. */
SIMD_INLINE void check_tile(struct marking *marking, size_t base, const uint64_t *places)
{
    const struct needle_scan *scan = marking->scan;
    struct block block = marking->block;
    size_t resume = marking->resume;
    for (uint64_t used = used_words(places, block.size - base); used; used &= used - 1) {
        size_t first = base + bits_lowest(used) * VEC_SIZE;
        uint64_t left = places[bits_lowest(used)] & mask_below(block.size - first) &
                        ~mask_below(resume > first ? resume - first : 0);
        while (left) {
            size_t place = first + bits_lowest(left);
            left &= left - 1;
            if (any_stands_at(scan, block, place)) {
                resume = vec_find(block.text, place, scan->needles->rules.terminator);
                bits_set(marking->marks, resume);
                left &= ~mask_below(resume - first);
            }
        }
    }
    marking->resume = resume;
}

/* Takes every place on trust, with no branch at all, for literals that most lines have. A place
   that is added to the bytes of its line carries into the line's end. */
SIMD_INLINE void sweep_tile(struct marking *marking, size_t base, struct needle_places found)
{
    size_t size = marking->block.size - base < TILE_SIZE ? marking->block.size - base : TILE_SIZE;
    uint64_t *marks = marking->marks + base / 64;
    unsigned carry = (unsigned)marking->carry;
    size_t i = 0;
    for (; i + VEC_WORDS <= size / 64; i += VEC_WORDS) {
        vec places = vec_load(found.places + i);
        vec ends = vec_load(found.ends + i);
        vec sum = vec_add_long(vec_xor(ends, vec_splat(0xFF)), vec_without(places, ends), &carry);
        vec_store(marks + i, vec_or(vec_load(marks + i), vec_and(vec_or(sum, places), ends)));
    }
    marking->carry = carry;
    for (; i < bits_words(size); i++)
        marks[i] |= carry_to_ends(found.places[i], found.ends[i] & mask_below(size - 64 * i),
                                  &marking->carry);
}

static void find_in_tile(const struct needle_scan *scan, struct block block, size_t base,
                         struct needle_places tile)
{
    size_t size = block.size - base < TILE_SIZE ? block.size - base : TILE_SIZE;
    struct look look = {.from = block.text + base, .size = size, .ends = tile.ends};
    find_places(scan, false, look, tile.places);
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
            sweep_tile(&marking, base, tile);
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
    uint64_t places[TILE_WORDS];
    for (size_t base = 0; base < block.size; base += TILE_SIZE) {
        find_in_tile(scan, block, base, (struct needle_places){places, NULL});
        for (uint64_t used = used_words(places, block.size - base); used; used &= used - 1) {
            size_t first = base + bits_lowest(used) * VEC_SIZE;
            for (uint64_t left = places[bits_lowest(used)] & mask_below(block.size - first); left;
                 left &= left - 1)
                mark_starts_at(scan, block, first + bits_lowest(left), starts);
        }
    }
}

static struct survey look(const struct needle_scan *scan, struct look look, uint64_t *places)
{
    return find_places(scan, true, look, places);
}

const struct needle_kernels SIMD_NAME(needle_kernels) = {look, mark, mark_starts};
