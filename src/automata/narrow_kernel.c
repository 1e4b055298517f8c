#include "automata/narrow.h"
#include "base/simd.h"

/* With fewer characters than this to look up, one at a time is quicker than a vector. */
enum { MANY = 6 };

/* Where the characters of a vector begin. */
struct layout {
    uint64_t twos, threes; /* the leads of valid sequences of that size */
    uint64_t others;       /* the leads of four bytes, and strays */
    uint64_t tails;        /* the bytes of valid sequences after their leads */
    uint64_t next_tails;   /* the same, in the next vector */
};

SIMD_INLINE uint64_t continuing(vec bytes)
{
    return vec_mask(vec_less_signed(bytes, vec_splat(0xC0)));
}

SIMD_INLINE struct layout lay_out(const uint8_t *at, const uint8_t *end, uint64_t high,
                                  uint64_t tails)
{
    vec bytes = vec_load(at);
    vec second = vec_load(at + 1);
    uint64_t continued = high & continuing(second);
    struct layout layout = {.twos = continued & vec_mask(vec_between(bytes, 0xC2, 0xDF))};
    layout.tails = tails | layout.twos << 1;
    layout.next_tails = layout.twos >> 63;
    if (!(high & ~layout.twos & ~layout.tails))
        return layout;

    vec overlong_or_surrogate = vec_choose(vec_less_signed(second, vec_splat(0xA0)),
                                           vec_is(bytes, 0xE0), vec_is(bytes, 0xED));
    layout.threes = continued & continuing(vec_load(at + 2)) &
                    vec_mask(vec_without(vec_between(bytes, 0xE0, 0xEF), overlong_or_surrogate));
    layout.tails |= layout.threes << 1 | layout.threes << 2;
    layout.next_tails |= layout.threes >> 63 | layout.threes >> 62;
    uint64_t rest = high & ~layout.twos & ~layout.threes;
    for (; (rest &= ~layout.tails); rest &= rest - 1) {
        size_t lead = bits_lowest(rest);
        layout.others |= rest & -rest;
        if (text_decode_high(ENCODING_UTF8, at + lead, end).size == 4) {
            layout.tails |= UINT64_C(14) << lead;
            layout.next_tails |= lead > 60 ? 14 >> (64 - lead) : 0;
        }
    }
    return layout;
}

/* table[index & 63] for the first `rows` rows of 16. */
SIMD_INLINE vec look_up(const uint8_t *table, size_t rows, vec index)
{
    vec column = vec_low_nibbles(index);
    vec row = vec_and(index, vec_splat(0x30));
    vec found = vec_splat(0);
#pragma GCC unroll 4
    for (size_t i = 0; i < rows; i++)
        found = vec_or(found, vec_and(vec_lookup(vec_table(table + 16 * i), column),
                                      vec_is(row, (uint8_t)(16 * i))));
    return found;
}

/* Puts the narrow byte in place of each lead in `*open` for which that is quick, and takes those
   out of `*open`: first leads that settle it alone, then the common ones of two bytes. */
SIMD_INLINE vec replace_leads(const struct narrow_table *table, const uint8_t *at, uint64_t twos,
                              uint64_t *open)
{
    vec bytes = vec_load(at);
    vec by_lead = look_up(table->of_lead, 3, bytes);
    vec result = vec_choose(vec_less_signed(bytes, vec_splat(0)), by_lead, bytes);
    *open &= vec_mask(vec_is(by_lead, table->map->rules.terminator));
    while (__builtin_popcountll(*open & twos) >= MANY) {
        uint8_t lead = at[bits_lowest(*open & twos)];
        vec same = vec_is(bytes, lead);
        const uint8_t *page = table->of_code + (size_t)(lead & 0x1F) * 64;
        result = vec_choose(same, look_up(page, 4, vec_load(at + 1)), result);
        *open &= ~vec_mask(same);
    }
    return result;
}

SIMD_INLINE size_t rank_of(uint64_t kept, uint64_t set)
{
    return (size_t)__builtin_popcountll(kept & ~set & (set - 1));
}

SIMD_INLINE size_t narrow_vector(const struct narrow_table *table, const uint8_t *at,
                                 const uint8_t *end, const struct layout *layout, uint64_t kept,
                                 uint8_t *to)
{
    uint64_t open = layout->twos | layout->threes;
    vec bytes = __builtin_popcountll(open) >= MANY ? replace_leads(table, at, layout->twos, &open)
                                                   : vec_load(at);
    size_t count = vec_store_chosen(to, bytes, kept);
    for (uint64_t set = open & layout->twos; set; set &= set - 1) {
        const uint8_t *c = at + bits_lowest(set);
        to[rank_of(kept, set)] = table->of_code[(c[0] & 0x1F) << 6 | (c[1] & 0x3F)];
    }
    for (uint64_t set = open & layout->threes; set; set &= set - 1) {
        const uint8_t *c = at + bits_lowest(set);
        to[rank_of(kept, set)] =
            table->of_code[(c[0] & 0x0F) << 12 | (c[1] & 0x3F) << 6 | (c[2] & 0x3F)];
    }
    const struct symbol_map *map = table->map;
    for (uint64_t set = layout->others; set; set &= set - 1) {
        uint32_t code = text_decode_high(map->rules.encoding, at + bits_lowest(set), end).code;
        to[rank_of(kept, set)] = code < NARROW_PLANE
                                     ? table->of_code[code]
                                     : symbol_narrow(map, alphabet_symbol(map->alphabet, code));
    }
    return count;
}

/* A block ends in a terminator, so no sequence runs past it. */
static size_t narrow(const struct narrow_table *table, struct block block, uint8_t *to,
                     uint64_t *leads)
{
    const uint8_t *end = block.text + block.size;
    uint8_t *out = to;
    uint64_t tails = 0;
    for (const uint8_t *at = block.text; at < end; at += VEC_SIZE) {
        uint64_t inside = mask_below((size_t)(end - at));
        vec bytes = vec_load(at);
        uint64_t high = vec_mask(bytes) & inside;
        if (!high) {
            vec_store(out, bytes);
            out += __builtin_popcountll(inside);
            *leads++ = inside;
            continue;
        }
        struct layout layout = lay_out(at, end, high, tails);
        *leads++ = inside & ~layout.tails;
        out += narrow_vector(table, at, end, &layout, inside & ~layout.tails, out);
        tails = layout.next_tails;
    }
    return (size_t)(out - to);
}

static void widen(const uint64_t *narrow_bits, const uint64_t *leads, size_t size, uint64_t *bits)
{
    size_t words = bits_words(size);
    for (size_t i = 0, at = 0; i < words; i++) {
        const uint64_t *from = narrow_bits + at / 64;
        bits[i] |= deposit_bits(from[0] >> at % 64 | from[1] << 1 << (63 - at % 64), leads[i]);
        at += (size_t)__builtin_popcountll(leads[i]);
    }
}

static void reverse(struct block block, uint8_t terminator, bool crlf, uint8_t *to)
{
    size_t size = 64 * bits_words(block.size);
    for (size_t at = 0; at < size; at += VEC_SIZE) {
        vec bytes = vec_load(block.text + at - 1);
        if (crlf) {
            vec ends = vec_and(vec_is(bytes, '\r'), vec_is(vec_load(block.text + at), terminator));
            bytes = vec_choose(ends, vec_splat(terminator), bytes);
        }
        vec_store_reversed(to + size - VEC_SIZE - at, bytes);
    }
    memset(to, terminator, size - block.size);
    to[size - 1] = terminator;
}

const struct narrow_kernels SIMD_NAME(narrow_kernels) = {narrow, widen, reverse};
