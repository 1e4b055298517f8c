#include "base/scan.h"
#include "base/simd.h"

/* 0xFF for the first `count` bytes, fewer than a vector's. */
SIMD_INLINE vec leading(size_t count)
{
    static const uint64_t ones_then_zeros[2 * VEC_WORDS] = {UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                            UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                            UINT64_MAX, UINT64_MAX};
    return vec_load((const uint8_t *)ones_then_zeros + VEC_SIZE - count);
}

static struct survey survey(const uint8_t *text, size_t size)
{
    size_t whole = size - size % VEC_SIZE;
    vec all = vec_choose(leading(size - whole), vec_load(text + whole), vec_splat(1));
    vec nuls = vec_is(all, 0);
    for (size_t at = 0; at < whole; at += VEC_SIZE) {
        vec bytes = vec_load(text + at);
        all = vec_or(all, bytes);
        nuls = vec_or(nuls, vec_is(bytes, 0));
    }
    return (struct survey){.has_nul = vec_any(nuls), .ascii = !vec_mask(all)};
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
    for (; size - at >= VEC_SIZE; at += VEC_SIZE)
        count += (size_t)__builtin_popcountll(byte_mask(text + at, byte));
    return count + (size_t)__builtin_popcountll(byte_mask(text + at, byte) & mask_below(size - at));
}

static size_t count_bits(const uint64_t *bits, size_t size)
{
    size_t words = bits_words(size);
    size_t count = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < words; i++)
        count += (size_t)__builtin_popcountll(bits[i]);
    return count;
}

static void flip_byte(const uint8_t *text, size_t size, uint8_t byte, uint64_t *bits)
{
    size_t at = 0;
    for (; size - at >= VEC_SIZE; at += VEC_SIZE)
        bits[at / 64] ^= byte_mask(text + at, byte);
    if (at < size)
        bits[at / 64] ^= byte_mask(text + at, byte) & mask_below(size - at);
}

SIMD_INLINE vec passes(enum byte_test_kind kind, const struct byte_test *test, vec bytes)
{
    static const uint8_t row_bits[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    if (kind == BYTE_TEST_EQUAL)
        return vec_is(vec_or(bytes, vec_splat(test->loose)), test->first);
    if (kind == BYTE_TEST_RANGE)
        return vec_between(vec_or(bytes, vec_splat(test->loose)), test->first, test->last);
    vec rows = vec_lookup(vec_table(test->low), bytes);
    if (kind == BYTE_TEST_NIBBLE)
        return vec_equal(rows, bytes);
    if (kind == BYTE_TEST_GENERAL)
        rows = vec_or(rows, vec_lookup(vec_table(test->high), vec_xor(bytes, vec_splat(0x80))));
    vec row = vec_lookup(vec_table(row_bits), vec_high_nibbles(bytes));
    return vec_equal(vec_and(rows, row), row);
}

SIMD_INLINE void mark_kind(enum byte_test_kind kind, const uint8_t *text, size_t words,
                           struct byte_test test, uint64_t *bits)
{
    uint64_t flip = test.negated ? ~UINT64_C(0) : 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++)
        bits[i] = vec_mask(passes(kind, &test, vec_load(text + i * VEC_SIZE))) ^ flip;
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
    for (;; at -= VEC_SIZE) {
        uint64_t found = byte_mask(text + at - VEC_SIZE, terminator);
        size_t back = found ? VEC_SIZE - 1 - bits_highest(found) : VEC_SIZE;
        if (back >= at)
            return 0;
        if (found)
            return at - back;
    }
}

static size_t line_end(const uint8_t *text, size_t at, uint8_t terminator)
{
    return vec_find(text, at, terminator);
}

/* Adding a bit to the ones between two terminators carries it up to the second. */
SIMD_INLINE uint64_t carry_to_ends(uint64_t places, uint64_t ends, bool *carry)
{
    uint64_t sum;
    bool out = __builtin_add_overflow(places & ~ends, ~ends, &sum);
    *carry = __builtin_add_overflow(sum, (uint64_t)*carry, &sum) | out;
    return (sum | places) & ends;
}

static void mark_lines(const uint8_t *text, size_t size, const uint64_t *places, uint8_t terminator,
                       bool crlf, uint64_t *marks)
{
    size_t words = bits_words(size);
    bool carry = false;
    for (size_t first = 0; first < words; first += VEC_WORDS) {
        if (!carry && !vec_any(vec_load(places + first)))
            continue;
        size_t last = first + VEC_WORDS < words ? first + VEC_WORDS : words;
        for (size_t i = first; i < last; i++) {
            const uint8_t *at = text + i * VEC_SIZE;
            uint64_t ends = byte_mask(at, terminator);
            if (i == words - 1)
                ends &= mask_below(size - i * VEC_SIZE);
            uint64_t void_places = crlf ? ends & byte_mask(at - 1, '\r') : 0;
            marks[i] |= carry_to_ends(places[i] & ~void_places, ends, &carry);
        }
    }
}

static size_t list_lines(struct block block, const uint64_t *marks, uint8_t terminator,
                         struct span *lines)
{
    size_t words = bits_words(block.size);
    size_t count = 0;
    for (size_t i = 0; i < words; i++) {
        while (i + VEC_WORDS < words && !vec_any(vec_load(marks + i)))
            i += VEC_WORDS;
        for (uint64_t word = marks[i]; word; word &= word - 1) {
            size_t end = i * 64 + bits_lowest(word);
            lines[count++] = (struct span){line_start(block.text, end, terminator), end};
        }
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
    .is_utf8 = is_utf8,
    .count_byte = count_byte,
    .count_bits = count_bits,
    .mark_byte = mark_byte,
    .flip_byte = flip_byte,
    .line_start = line_start,
    .line_end = line_end,
    .mark_test = mark_test,
    .mark_lines = mark_lines,
    .list_lines = list_lines,
    .copy_lines = copy_lines,
};
