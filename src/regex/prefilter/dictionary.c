#include "regex/prefilter/dictionary_tables.h"

#include <assert.h>

enum {
    MOST_WINDOWS = 1 << 19, /* a longer stride must not make more than this */
    FEW_STRINGS = 1 << 14,  /* for more, only a few windows of each are weighed */
    LONGEST_STRIDE = 8,
    FARTHEST_WINDOW = BACK_LIMIT - LONGEST_STRIDE,
    SMALL_BLOOM = 1 << 12, /* words; up to here it may be sparse */
    LARGEST_BLOOM = 1 << 20,
    SHIFT_OR_MOST = 1 << 13, /* strings; more would fill its rows */
    PAIRS_MOST = 512,        /* strings, for its keys to be pairs of bytes */
    AHEAD = 16,              /* strings between prefetching a slot and using it */
};

struct tier_builder {
    struct arena *arena;
    struct dictionary *dictionary;
    uint32_t *members; /* the strings of the tier at hand */
    size_t count;
    struct tier *tier;
    uint8_t *shared; /* roughly how many strings have each window */
    unsigned shared_shift;
    const struct grams *sample;
};

static size_t power_of_two_from(size_t least)
{
    return least <= 2 ? 2 : (size_t)2 << bits_highest(least - 1);
}

/* Enters the strings, and lists the first of each family of twins. Returns their number. */
static size_t enter_strings(struct arena *arena, struct dictionary *dictionary, size_t count,
                            uint32_t *distinct)
{
    dictionary->entry_mask = power_of_two_from(2 * count) - 1;
    dictionary->entries = ARENA_NEW(arena, struct string_slot, dictionary->entry_mask + 1);
    dictionary->twins = ARENA_NEW(arena, uint32_t, count);
    const struct pattern *strings = dictionary->strings;
    uint64_t hashes[AHEAD] = {0};
    size_t listed = 0;
    for (size_t next = 0; next < count + AHEAD; next++) {
        uint64_t hash = hashes[next % AHEAD];
        if (next < count && strings[next].size) {
            hashes[next % AHEAD] =
                hash_string(strings[next].text, strings[next].size, dictionary->case_bits);
            __builtin_prefetch(&dictionary->entries[hashes[next % AHEAD] & dictionary->entry_mask]);
        }
        uint32_t i = (uint32_t)(next - AHEAD);
        if (next < AHEAD || !strings[i].size)
            continue;
        struct string_slot *entry = entry_for(dictionary, strings[i].text, strings[i].size, hash);
        if (entry->string) {
            dictionary->twins[i] = dictionary->twins[entry->string - 1];
            dictionary->twins[entry->string - 1] = i + 1;
        } else {
            distinct[listed++] = i;
            *entry = (struct string_slot){i + 1, (uint32_t)(hash >> 32)};
        }
    }
    return listed;
}

static uint64_t window_hash(const struct tier_builder *builder, struct pattern string,
                            size_t offset)
{
    uint64_t word = 0;
    if (string.size >= 8) {
        size_t from = offset + 8 <= string.size ? offset : string.size - 8;
        word = word_at(string.text + from) >> 8 * (offset - from);
    }
    for (size_t i = string.size; string.size < 8 && i > offset;)
        word = word << 8 | string.text[--i];
    return hash_window(word, builder->dictionary->case_bits, builder->tier->window_mask);
}

static uint8_t *shared_by(const struct tier_builder *builder, struct pattern string, size_t offset)
{
    return &builder->shared[window_hash(builder, string, offset) >> builder->shared_shift];
}

/* The offsets that are weighed for the first window: 0, then by `*step`, up to the result. */
static size_t last_choice(const struct tier_builder *builder, struct pattern string, size_t *step)
{
    size_t last = string.size - (builder->tier->width + builder->tier->stride - 1);
    last = last < FARTHEST_WINDOW ? last : FARTHEST_WINDOW;
    *step = builder->count > FEW_STRINGS && last > 2 ? last / 2 : 1;
    return last;
}

/* A window that many strings have, such as "https://", is likely to be common in the text too. So
   is one that a string has many times. */
static void count_windows(struct tier_builder *builder)
{
    size_t size = power_of_two_from(
        64 * (builder->count < FEW_STRINGS / 4 ? builder->count : FEW_STRINGS / 4));
    builder->shared = ARENA_NEW(builder->arena, uint8_t, size);
    builder->shared_shift = 64 - (unsigned)bits_lowest(size);
    for (size_t i = 0; i < builder->count; i += 1 + builder->count / FEW_STRINGS) {
        struct pattern string = builder->dictionary->strings[builder->members[i]];
        size_t step;
        for (size_t at = 0, last = last_choice(builder, string, &step); at <= last; at += step) {
            uint8_t *shared = shared_by(builder, string, at);
            if (*shared < UINT8_MAX)
                ++*shared;
        }
    }
}

static size_t choose_window(const struct tier_builder *builder, struct pattern string)
{
    size_t best = 0;
    size_t least = SIZE_MAX;
    size_t step;
    for (size_t at = 0, last = last_choice(builder, string, &step); at <= last; at += step) {
        size_t weight = (size_t)*shared_by(builder, string, at) * RARITY_WHOLE;
        for (size_t i = 0; step == 1 && i < builder->tier->width + builder->tier->stride - 1; i++)
            weight += rarity_guess(string.text[at + i]);
        if (builder->sample)
            weight += (size_t)2 * RARITY_WHOLE *
                      grams_count(builder->sample, string.text + at,
                                  builder->tier->width + builder->tier->stride - 1);
        best = weight < least ? at : best;
        least = weight < least ? weight : least;
    }
    return best;
}

static void enter_window(const struct tier_builder *builder, uint32_t index, size_t offset)
{
    struct pattern string = builder->dictionary->strings[index];
    struct tier *tier = builder->tier;
    uint64_t hash = window_hash(builder, string, offset);
    tier->bloom[hash >> tier->bloom_shift] |= bloom_bits(hash);
    hash = remix(hash);
    struct window_slot place = {(uint32_t)string.size, (uint8_t)(hash >> 56), offset % BACK_LIMIT,
                                index};
    for (size_t i = (size_t)hash;; i++) {
        struct window_slot *slot = &tier->places[i & tier->place_mask];
        if (slot->size == place.size && slot->check == place.check && slot->back == place.back)
            place.string = DICTIONARY_NO_STRING;
        else if (slot->size)
            continue;
        *slot = place;
        return;
    }
}

/* Prefetches what enter_window will touch. */
static void expect_window(const struct tier_builder *builder, uint32_t index, size_t offset)
{
    const struct tier *tier = builder->tier;
    uint64_t hash = window_hash(builder, builder->dictionary->strings[index], offset);
    __builtin_prefetch(&tier->bloom[hash >> tier->bloom_shift]);
    __builtin_prefetch(&tier->places[remix(hash) & tier->place_mask]);
}

/* If the strings use the commonest bytes, nearly every offset must be hashed, and a longer stride
   is worth a narrower window. Two-byte letters need the widest window. */
static size_t least_width_for(const struct tier_builder *builder)
{
    struct byteset bytes = {0};
    size_t all = 0;
    size_t high = 0;
    for (size_t i = 0; i < builder->count; i += 1 + builder->count / 1024) {
        struct pattern string = builder->dictionary->strings[builder->members[i]];
        for (size_t j = 0; j < string.size; j++, all++) {
            byteset_add(&bytes, string.text[j]);
            high += string.text[j] >= 0x80;
        }
    }
    if (2 * high > all)
        return WINDOW_WIDEST;
    return byteset_has(&bytes, ' ') && rarity_of_set(&(struct rarity){0}, &bytes) > 0.6 ? 5 : 6;
}

/* A wider window passes less text, and a longer stride looks at less. Both need room. */
static void shape_tier(const struct tier_builder *builder)
{
    size_t shortest = SIZE_MAX;
    for (size_t i = 0; i < builder->count; i++)
        if (builder->dictionary->strings[builder->members[i]].size < shortest)
            shortest = builder->dictionary->strings[builder->members[i]].size;
    struct tier *tier = builder->tier;
    size_t least_width = least_width_for(builder);
    tier->stride =
        builder->dictionary->fenced || builder->dictionary->shift_or ? 1 : LONGEST_STRIDE;
    while (tier->stride > 1 && (least_width + tier->stride - 1 > shortest ||
                                tier->stride * builder->count > MOST_WINDOWS))
        tier->stride /= 2;
    tier->width = shortest + 1 - tier->stride;
    tier->width = tier->width < WINDOW_WIDEST ? tier->width : WINDOW_WIDEST;
    assert(tier->width > 0); /* no member is empty */
    tier->window_mask = UINT64_MAX >> (64 - 8 * tier->width);
}

static struct byte_test test_for_seen(const bool seen[256], bool caseless)
{
    struct byteset bytes = {0};
    for (size_t byte = 0; byte < 256; byte++)
        if (seen[byte] || (caseless && is_ascii_letter(byte) && seen[byte ^ CASE_BIT]))
            byteset_add(&bytes, (uint8_t)byte);
    return byte_test_for(&bytes);
}

static uint8_t *new_shift_or(struct arena *arena)
{
    uint8_t *rows = ARENA_NEW(arena, uint8_t, (size_t)(SHIFT_OR_KEYS + 1) * SHIFT_OR_ROW);
    for (size_t key = 1; key <= SHIFT_OR_KEYS; key++)
        memset(rows + key * SHIFT_OR_ROW, UINT8_MAX, WINDOW_WIDEST);
    return rows + SHIFT_OR_ROW;
}

/* A row can rule out only the windows that hold either of its first two bytes. That is enough for
   the rows of every second offset to cover all windows. */
static void limit_shift_or(uint8_t *rows, size_t width, uint8_t tier_bit)
{
    for (size_t back = width + 1; back < WINDOW_WIDEST; back++)
        for (size_t key = 0; key < SHIFT_OR_KEYS; key++)
            rows[key * SHIFT_OR_ROW + back] &= (uint8_t)~tier_bit;
}

/* Outside the string, there may be any bytes. */
static void enter_shift_or(struct dictionary *dictionary, struct pattern string, size_t offset,
                           size_t width, uint8_t tier_bit)
{
    for (size_t back = 0; back <= width && back < WINDOW_WIDEST; back++) {
        unsigned bytes[3];
        unsigned open[3];
        for (size_t i = 0, at = offset + width - 1 - back; i < 3; i++, at++) {
            bytes[i] = at < string.size ? string.text[at] : 0;
            open[i] = at < string.size ? 0 : UINT8_MAX;
        }
        size_t known = SHIFT_OR_KEY(dictionary->by_triples, bytes[0], bytes[1], bytes[2]);
        size_t unknown = SHIFT_OR_KEY(dictionary->by_triples, open[0], open[1], open[2]);
        size_t any = 0;
        do
            dictionary->shift_or[(known | any) + back] &= (uint8_t)~tier_bit;
        while ((any = (any - unknown) & unknown));
    }
}

/* Shift-or is faster than scanning several tiers. For triggers, whose bytes vary widely, it is also
   faster than one tier with a short stride. Its keys cannot tell two-byte letters apart. */
static bool suits_shift_or(const struct tier_builder *builder)
{
    size_t enough = builder->sample ? WINDOW_WIDEST + 1 : 6;
    bool has_short = false;
    for (size_t i = 0; builder->count <= SHIFT_OR_MOST && i < builder->count; i++)
        has_short |= builder->dictionary->strings[builder->members[i]].size < enough;
    return has_short && !builder->dictionary->fenced && least_width_for(builder) < WINDOW_WIDEST;
}

static void build_tier(struct tier_builder *builder)
{
    struct dictionary *dictionary = builder->dictionary;
    uint8_t tier_bit = (uint8_t)(1U << dictionary->tier_count);
    struct tier *tier = builder->tier = &dictionary->tiers[dictionary->tier_count++];
    shape_tier(builder);
    if (dictionary->shift_or)
        limit_shift_or(dictionary->shift_or, tier->width, tier_bit);
    size_t windows = builder->count * tier->stride;
    size_t words = power_of_two_from(windows < SMALL_BLOOM ? windows : SMALL_BLOOM);
    while (words < windows / 4 && words < LARGEST_BLOOM)
        words *= 2;
    tier->bloom = ARENA_NEW(builder->arena, uint64_t, words);
    tier->bloom_shift = 64 - (unsigned)bits_lowest(words);
    tier->place_mask = power_of_two_from(2 * windows) - 1;
    tier->places = ARENA_NEW(builder->arena, struct window_slot, tier->place_mask + 1);

    /* Behind a fence, the window is the string's start, which the scan can tell from the rest. */
    uint32_t *offsets = ARENA_NEW(builder->arena, uint32_t, builder->count);
    if (!dictionary->fenced)
        count_windows(builder);
    for (size_t i = 0; i < builder->count && !dictionary->fenced; i++)
        offsets[i] = (uint32_t)choose_window(builder, dictionary->strings[builder->members[i]]);
    bool seen[256] = {false};
    for (size_t i = 0; i < builder->count; i++) {
        struct pattern string = dictionary->strings[builder->members[i]];
        for (size_t j = 0; j < tier->stride; j++) {
            if (i + AHEAD < builder->count)
                expect_window(builder, builder->members[i + AHEAD], offsets[i + AHEAD] + j);
            enter_window(builder, builder->members[i], offsets[i] + j);
        }
        for (size_t j = 0; j < tier->width + tier->stride - 1; j++)
            seen[string.text[offsets[i] + j]] = true;
        if (dictionary->shift_or)
            enter_shift_or(dictionary, string, offsets[i], tier->width, tier_bit);
    }
    tier->window_bytes = test_for_seen(seen, dictionary->case_bits);
}

/* Sorts the members by the widest window that each can have, and sets ends[w] to the number of
   those up to width w. */
static void sort_by_width(const struct tier_builder *builder, size_t *ends)
{
    uint32_t *members = builder->members;
    ends[WINDOW_WIDEST] = builder->count;
    for (size_t width = 1, taken = 0; width < WINDOW_WIDEST; ends[width++] = taken)
        for (size_t i = taken; i < builder->count; i++)
            if (builder->dictionary->strings[members[i]].size == width) {
                uint32_t string = members[i];
                members[i] = members[taken];
                members[taken++] = string;
            }
}

/* Where the tier that starts with sorted member `first` ends. Behind the shift-or filter, many
   strings in one tier would fill its bit in every row, so they are spread over all the tiers. A
   wider window is tested by more rows, and so its tier can hold more. */
static size_t tier_end(const size_t *ends, size_t first, size_t shift_or_scale)
{
    static const uint8_t widest[WINDOW_WIDEST + 1] = {0, 1, 3, 3, 6, 6, 8, 8, 8};
    static const uint8_t room[WINDOW_WIDEST + 1] = {0, 0, 0, 0, 5, 9, 14, 19, 24};
    size_t width = 1;
    while (ends[width] <= first)
        width++;
    if (!shift_or_scale || !room[width])
        return ends[shift_or_scale ? width : widest[width]];
    size_t end = first + room[width] * shift_or_scale;
    return end < ends[WINDOW_WIDEST] ? end : ends[WINDOW_WIDEST];
}

/* The least scale at which the tiers hold all the strings. */
static size_t scale_for_shift_or(const size_t *ends)
{
    for (size_t scale = 1;; scale++) {
        size_t end = 0;
        for (size_t tier = 0; tier < DICTIONARY_TIERS && end < ends[WINDOW_WIDEST]; tier++)
            end = tier_end(ends, end, scale);
        if (end == ends[WINDOW_WIDEST])
            return scale;
    }
}

const struct dictionary *dictionary_build(struct arena *arena, const struct pattern *strings,
                                          size_t count, const struct dictionary_options *options)
{
    struct dictionary *dictionary = ARENA_NEW(arena, struct dictionary, 1);
    dictionary->strings = strings;
    dictionary->case_bits = options->caseless ? 0x2020202020202020U : 0;
    if (options->fence) {
        dictionary->fenced = true;
        dictionary->fence = *options->fence;
        dictionary->fence_test = byte_test_for(options->fence);
    }
    struct tier_builder builder = {.arena = arena,
                                   .dictionary = dictionary,
                                   .members = ARENA_NEW(arena, uint32_t, count),
                                   .sample = options->sample};
    size_t total = builder.count = enter_strings(arena, dictionary, count, builder.members);
    if (tuning_allows(options->tuning, FAST_SHIFT_OR) && suits_shift_or(&builder)) {
        dictionary->shift_or = new_shift_or(arena);
        dictionary->by_triples = total > PAIRS_MOST;
        tuning_note(options->tuning, FAST_SHIFT_OR);
    }
    size_t ends[WINDOW_WIDEST + 1] = {0};
    sort_by_width(&builder, ends);
    size_t scale = dictionary->shift_or ? scale_for_shift_or(ends) : 0;
    for (size_t first = 0; first < total; first += builder.count) {
        builder.count = tier_end(ends, first, scale) - first;
        build_tier(&builder);
        builder.members += builder.count;
    }
    return dictionary;
}

uint32_t dictionary_next_twin(const struct dictionary *dictionary, uint32_t string)
{
    return dictionary->twins[string] - 1;
}

size_t dictionary_tiers(const struct dictionary *dictionary)
{
    return dictionary->shift_or ? 1 : dictionary->tier_count;
}

bool dictionary_scan_tier(const struct dictionary *dictionary, size_t tier, enum isa isa,
                          struct block block, dictionary_visitor *visit, void *context)
{
    if (dictionary->shift_or)
        return dictionary_kernels(isa)->scan_shift_or(dictionary, block, visit, context);
    return dictionary_kernels(isa)->scan_tier(dictionary, &dictionary->tiers[tier], isa, block,
                                              visit, context);
}

void dictionary_scan(const struct dictionary *dictionary, enum isa isa, struct block block,
                     dictionary_visitor *visit, void *context)
{
    for (size_t i = 0; i < dictionary_tiers(dictionary); i++)
        if (!dictionary_scan_tier(dictionary, i, isa, block, visit, context))
            return;
}
