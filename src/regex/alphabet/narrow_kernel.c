#include "base/simd/places.h"
#include "regex/alphabet/narrow.h"

/* With fewer characters than this to look up, one at a time is quicker than a vector. */
enum { MANY = 6 };

/* Where the characters of a vector begin. */
struct utf8_layout {
    uint64_t twos, threes; /* the leads of valid sequences of that size */
    uint64_t others;       /* the leads of four bytes, and strays */
    uint64_t tails;        /* the bytes of valid sequences after their leads */
    uint64_t next_tails;   /* the same, in the next vector */
};

SIMD_INLINE uint64_t continuing(vec bytes)
{
    return flags_mask(flags_less_signed(bytes, vec_splat(0xC0)));
}

SIMD_INLINE struct utf8_layout lay_out(const uint8_t *at, const uint8_t *end, uint64_t high,
                                       uint64_t tails)
{
    vec bytes = vec_load(at);
    vec second = vec_load(at + 1);
    uint64_t continued = high & continuing(second);
    struct utf8_layout layout = {.twos = continued & flags_mask(flags_between(bytes, 0xC2, 0xDF))};
    layout.tails = tails | layout.twos << 1;
    layout.next_tails = layout.twos >> 63;
    if (!(high & ~layout.twos & ~layout.tails))
        return layout;

    /* After E0 the second byte must be high, and after ED low. */
    vec barred_lead =
        flags_choose(flags_less_signed(second, vec_splat(0xA0)), vec_splat(0xE0), vec_splat(0xED));
    layout.threes = continued & continuing(vec_load(at + 2)) &
                    flags_mask(flags_and(flags_between(bytes, 0xE0, 0xEF),
                                         flags_not(flags_equal(bytes, barred_lead))));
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

/* The last two leads that were frequent in a vector. Most alphabets have no more than two. */
struct pages {
    uint8_t leads[2];
};

/* Replaces in `result` the characters that have this `lead`, and takes them out of `*open`. */
SIMD_INLINE vec replace_page(const struct narrow_table *table, const uint8_t *at, uint8_t lead,
                             vec result, uint64_t *open)
{
    flags same = flags_is(vec_load(at), lead);
    const uint8_t *page = table->of_code + (size_t)(lead & 0x1F) * 64;
    *open &= ~flags_mask(same);
    return flags_choose(same, vec_lookup_wide(page, 64, vec_load(at + 1)), result);
}

/* Replaces the leads in `*open` that a vector lookup can resolve, and clears them in `*open`. */
SIMD_INLINE vec replace_leads(const struct narrow_table *table, const uint8_t *at,
                              const struct utf8_layout *layout, struct pages *pages, uint64_t *open)
{
    vec bytes = vec_load(at);
    vec second = vec_load(at + 1);
    vec by_lead = vec_lookup_wide(table->of_short_lead, 32, bytes);
    uint64_t twos = layout->twos & flags_mask(flags_is(by_lead, table->map->rules.terminator));
    uint64_t threes = layout->threes;
    if (threes) {
        vec column = vec_low_nibbles(bytes);
        threes &= flags_mask(flags_shared(vec_lookup_wide(table->unusual_pages, 64, second),
                                          vec_lookup(vec_table(table->long_lead_bits), column)));
        by_lead = vec_choose_by_top(vec_words_up(bytes, 2),
                                    vec_lookup(vec_table(table->of_long_lead), column), by_lead);
    }
    vec result = vec_choose_by_top(bytes, by_lead, bytes);
    if (twos) {
        result = replace_page(table, at, pages->leads[0], result, &twos);
        result = replace_page(table, at, pages->leads[1], result, &twos);
    }
    while (__builtin_popcountll(twos) >= MANY / 2) {
        *pages = (struct pages){{at[bits_lowest(twos)], pages->leads[0]}};
        result = replace_page(table, at, pages->leads[0], result, &twos);
    }
    *open = twos | threes;
    return result;
}

/* Writes the vector with its leads replaced by their narrow bytes, and its tails still in place.
   Returns the leads of two and three bytes that it has left for later. */
SIMD_INLINE uint64_t replace(const struct narrow_table *table, const uint8_t *at,
                             const uint8_t *end, const struct utf8_layout *layout,
                             struct pages *pages, uint8_t *to)
{
    uint64_t open = layout->twos | layout->threes;
    vec_store(to, __builtin_popcountll(open) >= MANY
                      ? replace_leads(table, at, layout, pages, &open)
                      : vec_load(at));
    const struct symbol_map *map = table->map;
    for (uint64_t set = layout->others; set; set &= set - 1) {
        size_t i = bits_lowest(set);
        uint32_t code = text_decode_high(map->rules.encoding, at + i, end).code;
        to[i] = code < NARROW_PLANE ? table->of_code[code]
                                    : symbol_narrow(map, alphabet_symbol(map->alphabet, code));
    }
    return open;
}

/* Looks up a character of two or three bytes, with no branch on its size. */
SIMD_INLINE uint8_t narrow_byte(const struct narrow_table *table, const uint8_t *at)
{
    uint32_t three = (uint32_t)((at[0] & 0x1F) << 12 | (at[1] & 0x3F) << 6 | (at[2] & 0x3F));
    return table->of_code[three >> (at[0] < 0xE0) * 6];
}

/* Text that is not ASCII goes through three loops, a run of vectors at a time. The first writes to
   fixed places, so that no load waits for the address of a store. The second looks up the
   characters that it left, and the third closes the gaps. A block ends in a terminator, so no
   sequence runs past it. */
static size_t narrow(const struct narrow_table *table, struct block block, uint8_t *to,
                     uint64_t *leads)
{
    enum { RUN = 32 };
    _Alignas(VEC_SIZE) uint8_t replaced[RUN * VEC_SIZE];
    uint16_t left[RUN * VEC_SIZE / 2 + LIST_SLACK];
    struct pages pages = {{0xC2, 0xC3}};
    const uint8_t *end = block.text + block.size;
    uint8_t *out = to;
    uint64_t tails = 0;
    for (const uint8_t *at = block.text; at < end;) {
        for (; end - at > VEC_SIZE && !vec_any_top(vec_load(at)); at += VEC_SIZE, out += VEC_SIZE) {
            vec_store(out, vec_load(at));
            *leads++ = UINT64_MAX;
        }
        const uint8_t *run = at;
        size_t count = 0;
        size_t left_count = 0;
        for (uint64_t high = 1; high && count < RUN && at < end; at += VEC_SIZE, count++) {
            uint64_t inside = mask_below((size_t)(end - at));
            high = vec_mask(vec_load(at)) & inside;
            struct utf8_layout layout = lay_out(at, end, high, tails);
            uint64_t open = replace(table, at, end, &layout, &pages, replaced + count * VEC_SIZE);
            if (open | layout.threes) {
                store_set_bits(left + left_count, open, (uint16_t)(count * VEC_SIZE));
                left_count += (size_t)__builtin_popcountll(open);
            }
            leads[count] = inside & ~layout.tails;
            tails = layout.next_tails;
        }
        for (size_t i = 0; i < left_count; i++)
            replaced[left[i]] = narrow_byte(table, run + left[i]);
        for (size_t i = 0; i < count; i++) {
            uint64_t kept = *leads++;
            vec_store_chosen(out, replaced + i * VEC_SIZE, kept, table->orders);
            out += __builtin_popcountll(kept);
        }
    }
    return (size_t)(out - to);
}

static void widen(const uint64_t *narrow_bits, const uint64_t *leads, size_t size, uint64_t *bits)
{
    size_t words = bits_words(size);
    for (size_t i = 0, at = 0; i < words; i++) {
        const uint64_t *from = narrow_bits + at / 64;
        size_t count = (size_t)__builtin_popcountll(leads[i]);
        uint64_t word = (from[0] >> at % 64 | from[1] << 1 << (63 - at % 64)) & mask_below(count);
        /* On some processors, though none with AVX-512, a deposit takes hundreds of cycles. */
        if (VEC_PARTS == 1 || (word && count < 64))
            bits[i] |= deposit_bits(word, leads[i]);
        else if (word)
            bits[i] |= word;
        at += count;
    }
}

static void reverse(struct block block, uint8_t terminator, bool crlf, uint8_t *to)
{
    size_t size = 64 * bits_words(block.size);
    for (size_t at = 0; at < size; at += VEC_SIZE) {
        vec bytes = vec_load(block.text + at - 1);
        if (crlf) {
            flags ends =
                flags_and(flags_is(bytes, '\r'), flags_is(vec_load(block.text + at), terminator));
            bytes = flags_choose(ends, vec_splat(terminator), bytes);
        }
        vec_store_reversed(to + size - VEC_SIZE - at, bytes);
    }
    memset(to, terminator, size - block.size);
    to[size - 1] = terminator;
}

const struct narrow_kernels SIMD_NAME(narrow_kernels) = {narrow, widen, reverse};
