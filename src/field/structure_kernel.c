/* A line's structure as bitmaps, as in Mison (Li and others, 2017) and simdjson (Langdale and
   Lemire, 2019). Each kind of byte gets one bit for each of 64 bytes:

       text      {"a":"}","b":[1]}
       quotes    .1.1.1.1.1.1.....
       strings   .11..11..11......    a prefix XOR of the quotes
       opens     1............1...    brackets that are not in strings
       closes    ...............11

   The depth of a key is then a count of bits, and column N is the Nth set bit. No tree is built. */
#include "base/simd/places.h"
#include "field/structure.h"

SIMD_INLINE uint64_t count_of(uint64_t bits)
{
    return (uint64_t)__builtin_popcountll(bits);
}

/* The set bit of this index, from 0, alone. Zero if there are fewer. */
SIMD_INLINE uint64_t nth_bit(uint64_t bits, uint64_t index)
{
    return index < VEC_SIZE ? deposit_bits(UINT64_C(1) << index, bits) : 0;
}

static size_t list_units(const uint64_t *marks, const uint64_t *ends, size_t size,
                         struct span *units)
{
    enum { TILE_SIZE = 4 * GROUP_SIZE };
    uint16_t places[TILE_SIZE + LIST_SLACK];
    size_t count = 0;
    for (size_t base = 0, start = 0; base < size; base += TILE_SIZE) {
        size_t listed = list_places(ends + base / 64,
                                    size - base < TILE_SIZE ? size - base : TILE_SIZE, places);
        for (size_t i = 0; i < listed; i++) {
            size_t end = base + places[i];
            units[count] = (struct span){start, end};
            count += bits_test(marks, end);
            start = end + 1;
        }
    }
    return count;
}

SIMD_INLINE uint64_t blanks_at(const uint8_t *at)
{
    vec bytes = vec_load_once(at);
    return flags_mask(flags_or(flags_is(bytes, ' '), flags_between(bytes, '\t', '\n')));
}

SIMD_INLINE struct span column(const uint8_t *text, size_t end, uint64_t index)
{
    uint64_t after_blank = 1;
    for (size_t base = 0; base < end; base += VEC_SIZE) {
        uint64_t blanks = blanks_at(text + base) | ~mask_below(end - base);
        uint64_t starts = ~blanks & (blanks << 1 | after_blank);
        if (index < count_of(starts)) {
            uint64_t start = nth_bit(starts, index);
            struct span found = {base + bits_lowest(start), 0};
            for (blanks &= -start; !blanks;) {
                base += VEC_SIZE;
                blanks = blanks_at(text + base) | ~mask_below(end - base);
            }
            found.end = base + bits_lowest(blanks);
            return found;
        }
        index -= count_of(starts);
        after_blank = blanks >> 63;
    }
    return (struct span){end, end};
}

static size_t skip_delimiters(const uint8_t *text, size_t end, uint8_t delimiter, uint64_t *count)
{
    size_t start = 0;
    uint64_t stops = 0;
    for (size_t base = 0; *count && !stops; base += VEC_SIZE) {
        stops = byte_mask(text + base, '"') | ~mask_below(end - base);
        uint64_t found = byte_mask(text + base, delimiter) & ((stops & -stops) - 1);
        uint64_t passed = *count < count_of(found) ? *count : count_of(found);
        if (passed)
            start = base + bits_lowest(nth_bit(found, passed - 1)) + 1;
        *count -= passed;
    }
    return start;
}

/* The quotes that no backslash escapes. `*carry` says whether the first byte is escaped, and then
   whether the next vector's is. Adding the start of a run of backslashes to the run carries to the
   byte after it, which shows whether the run's length is odd. */
SIMD_INLINE uint64_t real_quotes(vec bytes, uint64_t *carry)
{
    const uint64_t even = UINT64_MAX / 3;
    uint64_t quotes = flags_mask(flags_is(bytes, '"'));
    uint64_t slashes = flags_mask(flags_is(bytes, '\\'));
    if (__builtin_expect(!(slashes | *carry), 1))
        return quotes;
    slashes &= ~*carry;
    uint64_t after_slash = slashes << 1 | *carry;
    uint64_t from_even;
    *carry = __builtin_add_overflow(slashes & ~even & ~after_slash, slashes, &from_even);
    return quotes & ~((even ^ from_even << 1) & after_slash);
}

/* Each bit becomes the XOR of itself and all below it. */
SIMD_INLINE uint64_t prefix_xor(uint64_t bits)
{
#pragma GCC unroll 6
    for (unsigned shift = 1; shift < 64; shift *= 2)
        bits ^= bits << shift;
    return bits;
}

static size_t string_end(const uint8_t *text, size_t at, size_t end, bool *escaped)
{
    uint64_t carry = 0, slashes = 0;
    for (;; at += VEC_SIZE) {
        vec bytes = vec_load_once(text + at);
        uint64_t stops = real_quotes(bytes, &carry) | ~mask_below(end - at);
        slashes |= flags_mask(flags_is(bytes, '\\')) & ((stops & -stops) - 1);
        if (stops) {
            *escaped = slashes;
            return at + bits_lowest(stops);
        }
    }
}

/* The first of `closes` that takes `depth` to 0, or none. It is at least the depth'th, and each
   opening bracket before that one puts it off by one more. */
SIMD_INLINE uint64_t last_close(uint64_t opens, uint64_t closes, uint64_t depth)
{
    for (uint64_t needed = depth; needed <= count_of(closes);) {
        uint64_t close = nth_bit(closes, needed - 1);
        uint64_t open = depth + count_of(opens & (close - 1));
        if (open == needed)
            return close;
        needed = open;
    }
    return 0;
}

/* Whether the brackets may take `depth` to 0. It has no branch, and is exact for up to 8. */
SIMD_INLINE bool may_close(uint64_t opens, uint64_t closes, uint64_t depth)
{
    /* Entry i is how many levels eight brackets go back at most, where the set bits of i, lowest
       first, are those that close. */
    static const uint8_t falls[256] = {
        0, 1, 0, 2, 0, 1, 1, 3, 0, 1, 0, 2, 0, 2, 2, 4, 0, 1, 0, 2, 0, 1, 1, 3, 0, 1, 1, 3, 1,
        3, 3, 5, 0, 1, 0, 2, 0, 1, 1, 3, 0, 1, 0, 2, 0, 2, 2, 4, 0, 1, 0, 2, 0, 2, 2, 4, 0, 2,
        2, 4, 2, 4, 4, 6, 0, 1, 0, 2, 0, 1, 1, 3, 0, 1, 0, 2, 0, 2, 2, 4, 0, 1, 0, 2, 0, 1, 1,
        3, 0, 1, 1, 3, 1, 3, 3, 5, 0, 1, 0, 2, 0, 1, 1, 3, 0, 1, 1, 3, 1, 3, 3, 5, 0, 1, 1, 3,
        1, 3, 3, 5, 1, 3, 3, 5, 3, 5, 5, 7, 0, 1, 0, 2, 0, 1, 1, 3, 0, 1, 0, 2, 0, 2, 2, 4, 0,
        1, 0, 2, 0, 1, 1, 3, 0, 1, 1, 3, 1, 3, 3, 5, 0, 1, 0, 2, 0, 1, 1, 3, 0, 1, 0, 2, 0, 2,
        2, 4, 0, 1, 0, 2, 0, 2, 2, 4, 0, 2, 2, 4, 2, 4, 4, 6, 0, 1, 0, 2, 0, 1, 1, 3, 0, 1, 0,
        2, 0, 2, 2, 4, 0, 1, 0, 2, 0, 2, 2, 4, 0, 2, 2, 4, 2, 4, 4, 6, 0, 1, 0, 2, 0, 2, 2, 4,
        0, 2, 2, 4, 2, 4, 4, 6, 0, 2, 2, 4, 2, 4, 4, 6, 2, 4, 4, 6, 4, 6, 6, 8};
    uint64_t order = extract_bits(closes, opens | closes);
    return falls[order % 256] + count_of(order / 256) >= depth;
}

/* The places in the vector at `text` where a string that may be `key` could open. */
SIMD_INLINE uint64_t key_places(const uint8_t *text, struct value key, vec first, uint64_t slashes)
{
    if (!key.size)
        return key.text ? UINT64_MAX : 0;
    vec next = vec_load_once(text + 1),
        after = vec_load_once(text + (key.size < VEC_SIZE ? key.size + 1 : 0));
    if (__builtin_expect(slashes || flags_mask(flags_is(after, '\\')) || key.size >= VEC_SIZE, 0))
        return flags_mask(flags_or(flags_equal(next, first), flags_is(next, '\\')));
    return flags_mask(
        flags_and(flags_equal(next, first), flags_or(flags_is(after, '"'), flags_is(after, '.'))));
}

static size_t next_member(const uint8_t *text, size_t at, size_t end, struct value key)
{
    uint64_t carry = 0, in_string = 0, depth = 1;
    vec first = vec_splat(key.size ? key.text[0] : 0);

    for (; at < end; at += VEC_SIZE) {
        vec bytes = vec_load_once(text + at);
        uint64_t quotes = real_quotes(bytes, &carry);
        uint64_t strings = prefix_xor(quotes) ^ in_string;
        uint64_t inside = mask_below(end - at);
        vec braces = vec_or(bytes, vec_splat('{' - '['));
        uint64_t opens = flags_mask(flags_is(braces, '{')) & ~strings;
        uint64_t closes = flags_mask(flags_is(braces, '}')) & ~strings & inside;
        uint64_t close = may_close(opens, closes, depth) ? last_close(opens, closes, depth) : 0;
        uint64_t keys = quotes & strings & inside & (close - 1) &
                        key_places(text + at, key, first, flags_mask(flags_is(bytes, '\\')));
        for (; keys; keys &= keys - 1) {
            uint64_t before = (keys & -keys) - 1;
            if (depth + count_of(opens & before) == 1 + count_of(closes & before) &&
                may_be_key(text, at + bits_lowest(keys) + 1, end, key))
                return at + bits_lowest(keys);
        }
        if (close)
            return at + bits_lowest(close);
        depth += count_of(opens) - count_of(closes);
        in_string = -(strings >> 63);
    }
    return end;
}

SIMD_INLINE size_t next_pair(const uint8_t *text, size_t at, size_t end, struct value key,
                             bool *in_string)
{
    uint64_t carry = 0, was_in_string = -(uint64_t)*in_string;
    bool can_start = key.text[0] != '"' && key.text[0] != '\\';
    /* The byte after the key is tested with the first, unless it may lie past the padding. */
    size_t ahead = key.size < VEC_SIZE ? key.size : 0;
    for (; at < end; at += VEC_SIZE) {
        vec bytes = vec_load_once(text + at);
        uint64_t inside = mask_below(end - at);
        uint64_t quotes = real_quotes(bytes, &carry) & inside;
        uint64_t strings = (quotes ? prefix_xor(quotes) : 0) ^ was_in_string;
        flags found = flags_is(bytes, key.text[0]);
        if (ahead) {
            vec after = vec_load_once(text + at + ahead);
            found = flags_and(found, flags_or(flags_is(after, '='), flags_is(after, '.')));
        }
        for (uint64_t keys = flags_mask(found) & ~strings & inside; keys && can_start;
             keys &= keys - 1)
            if (is_key_of_pair(text, at + bits_lowest(keys), end, key)) {
                *in_string = false;
                return at + bits_lowest(keys);
            }
        was_in_string = -(strings >> 63);
    }
    *in_string = was_in_string;
    return end;
}

static void find_columns(const uint8_t *text, const struct span *lines, size_t count,
                         uint64_t index, struct span *places)
{
    for (size_t i = 0; i < count; i++) {
        struct span found = column(text + lines[i].start, lines[i].end - lines[i].start, index);
        places[i] = (struct span){lines[i].start + found.start, lines[i].start + found.end};
    }
}

static void find_words(const uint8_t *text, const struct span *lines, size_t count,
                       struct value key, struct span *places)
{
    for (size_t i = 0; i < count; i++) {
        bool in_string = false;
        size_t at = next_pair(text, lines[i].start, lines[i].end, key, &in_string),
               start = at + key.size + 1;
        places[i] = (struct span){0, 0};
        if (at == lines[i].end || text[start - 1] != '=' ||
            (at > lines[i].start && text[at - 1] != ' ') || text[start] == '"')
            continue;
        uint64_t blanks = blanks_at(text + start) | ~mask_below(lines[i].end - start);
        places[i] = (struct span){start, start + (blanks ? bits_lowest(blanks) : 0)};
    }
}

const struct structure_kernels SIMD_NAME(structure_kernels) = {
    list_units,  column,    skip_delimiters, string_end,
    next_member, next_pair, find_columns,    find_words};
