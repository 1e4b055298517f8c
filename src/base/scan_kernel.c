#include "base/survey.h"

static struct survey survey(const uint8_t *text, size_t size)
{
    size_t whole = size - size % VEC_SIZE;
    struct extremes seen = nothing_seen();
    note_leading(&seen, vec_load(text + whole), size - whole);
#pragma GCC unroll 4
    for (size_t at = 0; at < whole; at += VEC_SIZE)
        note(&seen, vec_load_once(text + at));
    return survey_of(seen);
}

SIMD_INLINE void copy_vector(struct extremes *seen, struct look look, size_t at)
{
    __builtin_prefetch(look.from + at + FETCH_AHEAD);
    vec_store(look.to + at, note(seen, vec_load_once(look.from + at)));
}

static struct survey copy(struct look look)
{
    struct extremes seen = nothing_seen();
    size_t whole = look.size - look.size % VEC_SIZE;
    size_t stretch = whole / VEC_SIZE / FETCH_STRETCHES * VEC_SIZE;
    for (size_t at = 0; at < stretch; at += VEC_SIZE)
#pragma GCC unroll 4
        for (size_t i = 0; i < FETCH_STRETCHES; i++)
            copy_vector(&seen, look, at + i * stretch);
    for (size_t at = FETCH_STRETCHES * stretch; at < whole; at += VEC_SIZE)
        copy_vector(&seen, look, at);
    vec last = vec_load(look.from + whole);
    note_leading(&seen, last, look.size - whole);
    vec_store(look.to + whole, last);
    return survey_of(seen);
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

SIMD_INLINE uint64_t byte_mask(const uint8_t *at, uint8_t byte)
{
    return vec_mask(vec_is(vec_load(at), byte));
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

SIMD_INLINE size_t count_words(const uint64_t *bits, size_t words)
{
    size_t count = 0;
#pragma GCC unroll 32
    for (size_t i = 0; i < words; i++)
        count += (size_t)__builtin_popcountll(bits[i]);
    return count;
}

/* Most marks are sparse. */
static size_t count_bits(const uint64_t *bits, size_t size)
{
    enum { GROUP = 4 * VEC_WORDS };
    size_t words = bits_words(size);
    size_t count = 0;
    for (; words >= GROUP; words -= GROUP, bits += GROUP)
        if (vec_any(vec_or(vec_or(vec_load(bits), vec_load(bits + 8)),
                           vec_or(vec_load(bits + 16), vec_load(bits + 24)))))
            count += count_words(bits, GROUP);
    return count + count_words(bits, words);
}

static size_t count_bits_between(const uint64_t *bits, size_t start, size_t end)
{
    size_t count = (size_t)__builtin_popcountll(bits[end / 64] & mask_below(end % 64));
#pragma GCC unroll 4
    for (size_t i = start / 64; i < end / 64; i++)
        count += (size_t)__builtin_popcountll(bits[i]);
    return count - (size_t)__builtin_popcountll(bits[start / 64] & mask_below(start % 64));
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

/* A byte_test with the choices that the loop should not make for itself. */
struct shape {
    enum byte_test_kind kind;
    bool loose, negated;
};

SIMD_INLINE vec passes(struct shape shape, const struct byte_test *test, const uint8_t *at)
{
    static const uint8_t row_bits[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    if (shape.kind <= BYTE_TEST_RANGE) {
        vec bytes = shape.loose ? vec_or(vec_load(at), vec_splat(test->loose)) : vec_load(at);
        return shape.kind == BYTE_TEST_EQUAL ? vec_is(bytes, test->first)
                                             : vec_between(bytes, test->first, test->last);
    }
    vec bytes = vec_load_once(at);
    vec rows = vec_lookup(vec_table(test->low), bytes);
    if (shape.kind == BYTE_TEST_NIBBLE)
        return vec_equal(rows, bytes);
    if (shape.kind == BYTE_TEST_GENERAL)
        rows = vec_or(rows, vec_lookup(vec_table(test->high), vec_xor(bytes, vec_splat(0x80))));
    vec row = vec_lookup(vec_table(row_bits), vec_high_nibbles(bytes));
    return vec_is(vec_without(row, rows), 0);
}

SIMD_INLINE void mark_shape(struct shape shape, const uint8_t *text, size_t words,
                            struct byte_test test, uint64_t *bits)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++) {
        vec passed = passes(shape, &test, text + i * VEC_SIZE);
        vec_store_mask(bits + i, shape.negated ? vec_xor(passed, vec_splat(0xFF)) : passed);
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

static bool mark_lines(const uint8_t *text, size_t size, const uint64_t *places, uint8_t terminator,
                       bool crlf, uint64_t *marks)
{
    uint64_t carry = 0;
    size_t i = 0;
    for (; i + VEC_WORDS <= size / 64; i += VEC_WORDS) {
        if (!(carry | vec_any(vec_load(places + i))))
            continue;
        if (crlf)
            mark_ends(text + 64 * i, VEC_WORDS, UINT64_MAX, places + i, terminator, true, &carry,
                      marks + i);
        else
            mark_ends(text + 64 * i, VEC_WORDS, UINT64_MAX, places + i, terminator, false, &carry,
                      marks + i);
    }
    for (; i < bits_words(size); i++)
        mark_ends(text + 64 * i, 1, mask_below(size - 64 * i), places + i, terminator, crlf, &carry,
                  marks + i);
    return carry;
}

static size_t list_lines(struct block block, const uint64_t *marks, uint8_t terminator,
                         struct span *lines)
{
    enum { GROUP = 64 };
    size_t words = bits_words(block.size);
    size_t count = 0;
    for (size_t first = 0; first < words; first += GROUP) {
        /* Which words have a mark, then where the marks are, then where their lines start: loops
           apart mispredict less than one does. */
        uint64_t used = 0;
        for (size_t i = 0; i < GROUP && first + i < words; i += VEC_WORDS)
            used |= (uint64_t)vec_used_words(vec_load(marks + first + i)) << i;
        size_t from = count;
        for (used &= mask_below(words - first); used; used &= used - 1) {
            size_t i = first + bits_lowest(used);
            for (uint64_t word = marks[i]; word; word &= word - 1)
                lines[count++].end = i * 64 + bits_lowest(word);
        }
        for (; from < count; from++)
            lines[from].start = line_start(block.text, lines[from].end, terminator);
    }
    return count;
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
    .survey = survey,
    .copy = copy,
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
