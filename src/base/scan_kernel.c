#include "base/simd/places.h"
#include "base/simd/text_flags.h"

static struct text_flags text_flags(const uint8_t *text, size_t size)
{
    struct extremes seen = nothing_seen();
    size_t at = -(uintptr_t)text % VEC_SIZE;
    at = at < size ? at : size;
    note_leading(&seen, vec_load(text), at);
#pragma GCC unroll 4
    for (; size - at >= VEC_SIZE; at += VEC_SIZE)
        note(&seen, vec_load_once(text + at));
    note_leading(&seen, vec_load(text + at), size - at);
    return text_flags_of(seen);
}

SIMD_INLINE void copy_vector(struct extremes *seen, const uint8_t *from, uint8_t *to)
{
    __builtin_prefetch(from + FETCH_AHEAD);
    vec_store(to, note(seen, vec_load_once(from)));
}

static struct text_flags copy(const uint8_t *from, size_t size, uint8_t *to)
{
    struct extremes seen = nothing_seen();
    size_t whole = size - size % VEC_SIZE;
    size_t half = whole / VEC_SIZE / 2 * VEC_SIZE;
    for (size_t at = 0; at < half; at += VEC_SIZE) {
        copy_vector(&seen, from + at, to + at);
        copy_vector(&seen, from + half + at, to + half + at);
    }
    for (size_t at = 2 * half; at < whole; at += VEC_SIZE)
        copy_vector(&seen, from + at, to + at);
    vec last = vec_load(from + whole);
    note_leading(&seen, last, size - whole);
    vec_store(to + whole, last);
    return text_flags_of(seen);
}

/* Zero where the pair begins. */
SIMD_INLINE vec off_pair(const uint8_t *at, vec first, vec second)
{
    return vec_or(vec_xor(vec_load(at), first), vec_xor(vec_load(at + 1), second));
}

static size_t find_pair(const uint8_t *text, size_t size, const char pair[2])
{
    enum { STRIDE = 8 * VEC_SIZE };
    vec first = vec_splat((uint8_t)pair[0]);
    vec second = vec_splat((uint8_t)pair[1]);
    for (size_t at = 0; at + 1 < size;) {
        uint64_t found = flags_mask(flags_equal(off_pair(text + at, first, second), vec_splat(0)));
        if (found)
            return at + bits_lowest(found) + 1 < size ? at + bits_lowest(found) : size;
        at += VEC_SIZE - (uintptr_t)(text + at) % VEC_SIZE;
        /* From each aligned address, skip whole strides for as long as they have no match. */
        for (; (uintptr_t)(text + at) % STRIDE == 0 && at + STRIDE < size; at += STRIDE) {
            part least = (part){0} + 1;
#pragma GCC unroll 8
            for (size_t k = 0; k < STRIDE; k += VEC_SIZE) {
                vec off = off_pair(text + at + k, first, second);
                EACH_PART least = part_min(least, off.parts[i]);
            }
            if (part_any((part)(least == 0)))
                break;
        }
    }
    return size;
}

/* Nonzero where a byte does not fit the three before it, which are `one` to `three` back. */
SIMD_INLINE vec utf8_faults(vec bytes, vec one, vec two, vec three)
{
    vec due = vec_or(vec_between(one, 0xC0, 0xFF),
                     vec_or(vec_between(two, 0xE0, 0xFF), vec_between(three, 0xF0, 0xFF)));
    vec faults = vec_xor(due, vec_between(bytes, 0x80, 0xBF));
    faults = vec_or(faults, vec_or(vec_between(bytes, 0xC0, 0xC1), vec_between(bytes, 0xF5, 0xFF)));
    vec low = vec_between(bytes, 0x80, 0x9F);
    vec lowest = vec_between(bytes, 0x80, 0x8F);
    faults = vec_or(faults, vec_choose(low, vec_is(one, 0xE0), vec_is(one, 0xED)));
    return vec_or(faults, vec_choose(lowest, vec_is(one, 0xF0), vec_is(one, 0xF4)));
}

SIMD_INLINE vec utf8_faults_at(const uint8_t *at)
{
    return utf8_faults(vec_load(at), vec_load(at - 1), vec_load(at - 2), vec_load(at - 3));
}

/* Checks less than a vector at either end of the text, in a copy that has zeros around it. */
static bool utf8_edge_fits(const uint8_t *text, size_t size, size_t at)
{
    enum { BACK = 3 };
    uint8_t copy[BACK + VEC_SIZE] = {0};
    size_t back = at < BACK ? at : BACK;
    memcpy(copy + BACK - back, text + at - back,
           back + (size - at < VEC_SIZE ? size - at : VEC_SIZE));
    return !vec_any(utf8_faults_at(copy + BACK));
}

static bool is_utf8(const uint8_t *text, size_t size)
{
    size_t whole = size - size % VEC_SIZE;
    for (size_t at = VEC_SIZE; at < whole; at += VEC_SIZE)
        if (vec_mask(vec_or(vec_load(text + at), vec_load(text + at - 3))) &&
            vec_any(utf8_faults_at(text + at)))
            return false;
    return utf8_edge_fits(text, size, 0) && utf8_edge_fits(text, size, whole);
}

static size_t count_byte(const uint8_t *text, size_t size, uint8_t byte)
{
    size_t count = 0;
    size_t at = 0;
#pragma GCC unroll 4
    for (; at < size - size % VEC_SIZE; at += VEC_SIZE)
        count += (size_t)__builtin_popcountll(byte_mask(text + at, byte));
    return count + (size_t)__builtin_popcountll(byte_mask(text + at, byte) & mask_below(size - at));
}

static size_t count_bits(const uint64_t *bits, size_t size)
{
    return count_words(bits, bits_words(size));
}

static size_t count_bits_between(const uint64_t *bits, size_t start, size_t end)
{
    return count_words(bits + start / 64, end / 64 - start / 64) +
           (size_t)__builtin_popcountll(bits[end / 64] & mask_below(end % 64)) -
           (size_t)__builtin_popcountll(bits[start / 64] & mask_below(start % 64));
}

static size_t next_bit(const uint64_t *bits, size_t from, size_t size)
{
    if (from >= size)
        return size;
    size_t index = from / 64;
    uint64_t word = bits[index] & ~mask_below(from % 64);
    for (size_t next = index + 1; !word; next += VEC_WORDS) {
        if (next >= bits_words(size))
            return size;
        uint64_t used = vec_used_words(vec_load(bits + next)) & mask_below(bits_words(size) - next);
        if (used) {
            index = next + bits_lowest(used);
            word = bits[index];
        }
    }
    return index * 64 + bits_lowest(word);
}

static void flip_bits(uint64_t *bits, const uint64_t *mask, size_t size)
{
    for (size_t i = 0; i < bits_words(size); i += VEC_WORDS)
        vec_store(bits + i, vec_xor(vec_load(bits + i), vec_load(mask + i)));
}

/* The properties of a byte_test that are passed as constants, to keep branches out of the loop. */
struct shape {
    enum byte_test_kind kind;
    bool loose, negated;
};

SIMD_INLINE flags passes(struct shape shape, const struct byte_test *test, const uint8_t *at)
{
    static const uint8_t row_bits[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    if (shape.kind <= BYTE_TEST_RANGE) {
        vec bytes = shape.loose ? vec_or(vec_load(at), vec_splat(test->loose)) : vec_load(at);
        return shape.kind == BYTE_TEST_EQUAL ? flags_is(bytes, test->first)
                                             : flags_between(bytes, test->first, test->last);
    }
    vec bytes = vec_load_once(at);
    vec rows = vec_lookup(vec_table(test->low), bytes);
    if (shape.kind == BYTE_TEST_NIBBLE)
        return flags_equal(rows, bytes);
    if (shape.kind == BYTE_TEST_GENERAL)
        rows = vec_or(rows, vec_lookup(vec_table(test->high), vec_xor(bytes, vec_splat(0x80))));
    vec row = vec_lookup(vec_table(row_bits), vec_high_nibbles(bytes));
    return flags_shared(row, rows);
}

SIMD_INLINE void mark_shape(struct shape shape, const uint8_t *text, size_t words,
                            struct byte_test test, uint64_t *bits)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++) {
        __builtin_prefetch(text + i * VEC_SIZE + FETCH_AHEAD);
        flags passed = passes(shape, &test, text + i * VEC_SIZE);
        flags_store(bits + i, shape.negated ? flags_not(passed) : passed);
    }
}

SIMD_INLINE void mark_kind(enum byte_test_kind kind, const uint8_t *text, size_t words,
                           struct byte_test test, uint64_t *bits)
{
    if (test.negated)
        mark_shape((struct shape){kind, true, true}, text, words, test, bits);
    else if (kind <= BYTE_TEST_RANGE && test.loose)
        mark_shape((struct shape){kind, true, false}, text, words, test, bits);
    else
        mark_shape((struct shape){kind, false, false}, text, words, test, bits);
}

static void mark_test(const uint8_t *text, size_t words, const struct byte_test *test,
                      uint64_t *bits)
{
    switch (test->kind) {
    case BYTE_TEST_EQUAL:
        mark_kind(BYTE_TEST_EQUAL, text, words, *test, bits);
        break;
    case BYTE_TEST_RANGE:
        mark_kind(BYTE_TEST_RANGE, text, words, *test, bits);
        break;
    case BYTE_TEST_NIBBLE:
        mark_kind(BYTE_TEST_NIBBLE, text, words, *test, bits);
        break;
    case BYTE_TEST_ASCII:
        mark_kind(BYTE_TEST_ASCII, text, words, *test, bits);
        break;
    case BYTE_TEST_GENERAL:
        mark_kind(BYTE_TEST_GENERAL, text, words, *test, bits);
        break;
    }
}

static void mark_byte(const uint8_t *text, size_t size, uint8_t byte, uint64_t *bits)
{
    mark_kind(BYTE_TEST_EQUAL, text, bits_words(size), (struct byte_test){.first = byte}, bits);
    if (size % 64)
        bits[size / 64] &= mask_below(size % 64);
}

static inline size_t line_start(const uint8_t *text, size_t at, uint8_t terminator)
{
    for (;; at -= (size_t)2 * VEC_SIZE) {
        uint64_t first = byte_mask(text + at - VEC_SIZE, terminator);
        uint64_t second = byte_mask(text + at - (size_t)2 * VEC_SIZE, terminator);
        uint64_t none = first == 0;
        if (first | second) {
            size_t back = (none + 1) * VEC_SIZE - 1 - bits_highest(first | (second & -none));
            return back < at ? at - back : 0;
        }
        if (at <= (size_t)2 * VEC_SIZE)
            return 0;
    }
}

static size_t line_end(const uint8_t *text, size_t at, uint8_t terminator)
{
    return vec_find(text, at, terminator);
}

SIMD_INLINE void mark_ends(const uint8_t *text, size_t words, uint64_t inside,
                           const uint64_t *places, uint8_t terminator, bool crlf, uint64_t *carry,
                           uint64_t *marks)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < words; i++) {
        const uint8_t *at = text + i * VEC_SIZE;
        uint64_t ends = byte_mask(at, terminator) & inside;
        uint64_t void_places = crlf ? ends & byte_mask(at - 1, '\r') : 0;
        marks[i] |= carry_to_ends(places[i] & ~void_places, ends, carry);
    }
}

/* For places so few that most of the text need not be read. */
SIMD_INLINE void mark_few_lines(const uint8_t *text, size_t size, const uint64_t *places,
                                uint8_t terminator, bool crlf, uint64_t *carry, uint64_t *marks)
{
    size_t i = 0;
    for (; i + VEC_WORDS <= size / 64; i += VEC_WORDS)
        if (*carry | vec_any(vec_load(places + i)))
            mark_ends(text + 64 * i, VEC_WORDS, UINT64_MAX, places + i, terminator, crlf, carry,
                      marks + i);
    for (; i < bits_words(size); i++)
        mark_ends(text + 64 * i, 1, mask_below(size - 64 * i), places + i, terminator, crlf, carry,
                  marks + i);
}

SIMD_INLINE void mark_many_lines(const uint8_t *text, const uint64_t *places, uint8_t terminator,
                                 bool crlf, uint64_t *carry, uint64_t *marks)
{
    uint64_t ends[GROUP_WORDS];
    uint64_t valid[GROUP_WORDS];
#pragma GCC unroll 8
    for (size_t i = 0; i < GROUP_WORDS; i++) {
        flags here = flags_is(vec_load(text + 64 * i), terminator);
        flags_store(ends + i, here);
        if (crlf)
            flags_store(valid + i, flags_and(here, flags_is(vec_load(text + 64 * i - 1), '\r')));
    }
    for (size_t i = 0; crlf && i < GROUP_WORDS; i += VEC_WORDS)
        vec_store(valid + i, vec_without(vec_load(places + i), vec_load(valid + i)));
    sweep_places(crlf ? valid : places, ends, GROUP_SIZE, carry, marks);
}

SIMD_INLINE bool mark_lines_as(const uint8_t *text, size_t size, const uint64_t *places,
                               uint8_t terminator, bool crlf, uint64_t *marks)
{
    enum { MANY = 4 }; /* words of a group */
    uint64_t carry = 0;
    for (; size >= GROUP_SIZE; size -= GROUP_SIZE) {
        uint64_t used = used_words(places, GROUP_WORDS);
        if (__builtin_popcountll(used) >= MANY)
            mark_many_lines(text, places, terminator, crlf, &carry, marks);
        else if (used | carry)
            mark_few_lines(text, GROUP_SIZE, places, terminator, crlf, &carry, marks);
        text += GROUP_SIZE;
        places += GROUP_WORDS;
        marks += GROUP_WORDS;
    }
    mark_few_lines(text, size, places, terminator, crlf, &carry, marks);
    return carry;
}

static bool mark_lines(const uint8_t *text, size_t size, const uint64_t *places, uint8_t terminator,
                       bool crlf, uint64_t *marks)
{
    return crlf ? mark_lines_as(text, size, places, terminator, true, marks)
                : mark_lines_as(text, size, places, terminator, false, marks);
}

static size_t list_lines(struct block block, const uint64_t *marks, uint8_t terminator,
                         struct span *lines)
{
    enum { TILE_SIZE = 4 * GROUP_SIZE };
    uint16_t ends[TILE_SIZE + LIST_SLACK];
    struct span *line = lines;
    for (size_t base = 0; base < block.size; base += TILE_SIZE) {
        size_t size = block.size - base < TILE_SIZE ? block.size - base : TILE_SIZE;
        size_t count = list_places(marks + base / 64, size, ends);
        for (size_t i = 0; i < count; i++)
            *line++ =
                (struct span){line_start(block.text, base + ends[i], terminator), base + ends[i]};
    }
    return (size_t)(line - lines);
}

static void copy_lines(const uint8_t *text, const struct span *lines, size_t count, uint8_t *to)
{
    for (size_t i = 0; i < count; i++) {
        size_t size = lines[i].end + 1 - lines[i].start;
        const uint8_t *from = text + lines[i].start;
        /* Two vectors at a time take most lines without a mispredicted branch. */
        for (size_t at = 0; at < size; at += (size_t)2 * VEC_SIZE) {
            vec_store(to + at, vec_load(from + at));
            vec_store(to + at + VEC_SIZE, vec_load(from + at + VEC_SIZE));
        }
        to += size;
    }
}

const struct scan_kernels SIMD_NAME(scan_kernels) = {
    .text_flags = text_flags,
    .copy = copy,
    .find_pair = find_pair,
    .is_utf8 = is_utf8,
    .count_byte = count_byte,
    .count_bits = count_bits,
    .count_bits_between = count_bits_between,
    .next_bit = next_bit,
    .mark_byte = mark_byte,
    .flip_bits = flip_bits,
    .line_start = line_start,
    .line_end = line_end,
    .mark_test = mark_test,
    .mark_lines = mark_lines,
    .list_lines = list_lines,
    .copy_lines = copy_lines,
};
