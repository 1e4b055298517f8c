#include "regex/automata/glushkov.h"

#include <stdlib.h>

enum {
    BITS = 128,
    ASCII = 128,
    CONTEXT_COUNT = SIDE_COUNT * SIDE_COUNT,
    FARTHEST_MOVE = 2,
};

/* Bit 0 is the start, the positions follow in order, and the last bit is the end marker. */
struct set {
    uint64_t low, high;
};

struct glushkov {
    struct set moves[FARTHEST_MOVE + 1]; /* whose follow set always has the bit so much higher */
    struct set ends;                     /* or the end marker */
    struct set leapers;                  /* whose follow set has more than that */
    bool wide;                           /* it has positions in the high word */
    uint64_t reads_low[ASCII], reads_high[ASCII];
    bool idles[UINT8_MAX + 1];         /* no match begins at this byte */
    uint8_t ranks[BITS];               /* of the leapers */
    struct set leaps[][CONTEXT_COUNT]; /* their follow sets */
};

static inline struct set only(size_t bit)
{
    return (struct set){(uint64_t)(bit < 64) << bit % 64, (uint64_t)(bit >= 64) << bit % 64};
}

static inline struct set either(struct set a, struct set b)
{
    return (struct set){a.low | b.low, a.high | b.high};
}

static inline struct set both(struct set a, struct set b)
{
    return (struct set){a.low & b.low, a.high & b.high};
}

static inline struct set moved(struct set a, unsigned move)
{
    return (struct set){a.low << move, a.high << move | a.low >> 1 >> (63 - move)};
}

static inline bool same(struct set a, struct set b)
{
    return a.low == b.low && a.high == b.high;
}

static inline bool any(struct set a)
{
    return a.low | a.high;
}

static inline size_t take_lowest(struct set *a)
{
    uint64_t *word = a->low ? &a->low : &a->high;
    size_t bit = bits_lowest(*word) + (a->low ? 0 : 64);
    *word &= *word - 1;
    return bit;
}

struct builder {
    struct follow_walk *walk;
    uint32_t pattern;
    uint32_t base; /* the position at bit 1 */
    size_t count;  /* of the bits reached so far; too many if it is BITS or more */
};

/* What follows `bit` in any of `contexts`. */
static struct set follow_of(struct builder *builder, size_t bit, unsigned contexts)
{
    struct follow_walk *walk = builder->walk;
    const struct follow_graph *graph = walk->graph;
    follow_walk_clear(walk);
    follow_walk_add(walk,
                    bit ? graph->positions[builder->base + bit - 1].follow
                        : graph->first[builder->pattern],
                    contexts);
    struct set set = {0};
    for (size_t i = 0; i < walk->count; i++) {
        size_t member = BITS - 1;
        if (walk->found[i] < graph->position_count) {
            member = (size_t)(uint32_t)(walk->found[i] - builder->base) + 1;
            builder->count = member < builder->count ? builder->count : member + 1;
        }
        set = either(set, only(member % BITS));
    }
    return set;
}

static struct set always_follows(struct builder *builder, size_t bit, struct set sometimes)
{
    if (same(follow_of(builder, bit, 0), sometimes))
        return sometimes;
    for (unsigned context = 0; context < CONTEXT_COUNT; context++)
        sometimes = both(sometimes, follow_of(builder, bit, 1U << context));
    return sometimes;
}

static uint32_t first_position(struct follow_walk *walk, uint32_t pattern)
{
    uint32_t first = walk->graph->position_count;
    follow_walk_clear(walk);
    follow_walk_add(walk, walk->graph->first[pattern], CONTEXTS_ALL);
    for (size_t i = 0; i < walk->count; i++)
        first = walk->found[i] < first ? walk->found[i] : first;
    return first;
}

/* Returns whether the bit is a leaper. */
static bool add_bit(struct builder *builder, struct glushkov *nfa, size_t bit)
{
    struct set follow = follow_of(builder, bit, CONTEXTS_ALL);
    struct set always = always_follows(builder, bit, follow);
    struct set plain = both(always, only(BITS - 1));
    if (any(plain))
        nfa->ends = either(nfa->ends, only(bit));
    for (size_t move = 0; move <= FARTHEST_MOVE && bit + move < BITS - 1; move++)
        if (any(both(always, only(bit + move)))) {
            nfa->moves[move] = either(nfa->moves[move], only(bit));
            plain = either(plain, only(bit + move));
        }
    const struct charset *symbol =
        bit ? builder->walk->graph->positions[builder->base + bit - 1].symbol
            : &(struct charset){0};
    for (const struct char_range *range = symbol->ranges;
         range < symbol->ranges + symbol->count && range->first < ASCII; range++)
        for (uint32_t code = range->first; code <= range->last && code < ASCII; code++) {
            nfa->reads_low[code] |= only(bit).low;
            nfa->reads_high[code] |= only(bit).high;
        }
    return !same(follow, plain);
}

static inline struct set readers_of(const struct glushkov *nfa, size_t byte)
{
    return (struct set){nfa->reads_low[byte], nfa->reads_high[byte]};
}

struct glushkov *glushkov_new(struct follow_walk *walk, uint32_t pattern, size_t *size)
{
    struct builder builder = {walk, pattern, first_position(walk, pattern), 1};
    struct glushkov front = {0};
    size_t leapers = 0;
    for (size_t bit = 0; bit < builder.count && builder.count < BITS; bit++)
        if (add_bit(&builder, &front, bit)) {
            front.leapers = either(front.leapers, only(bit));
            front.ranks[bit] = (uint8_t)leapers++;
        }
    size_t bytes = sizeof front + leapers * sizeof *front.leaps;
    struct glushkov *nfa = builder.count < BITS ? malloc(bytes) : NULL;
    if (!nfa)
        return NULL;
    *nfa = front;
    *size += bytes;
    nfa->wide = builder.count > 64;
    struct set first = follow_of(&builder, 0, CONTEXTS_ALL);
    for (size_t byte = 0; byte < ASCII && !any(both(first, only(BITS - 1))); byte++)
        nfa->idles[byte] = !any(both(first, readers_of(nfa, byte)));
    for (struct set left = nfa->leapers; any(left);) {
        size_t bit = take_lowest(&left);
        for (unsigned context = 0; context < CONTEXT_COUNT; context++)
            nfa->leaps[nfa->ranks[bit]][context] = follow_of(&builder, bit, 1U << context);
    }
    return nfa;
}

static struct set leap(const struct glushkov *nfa, const struct symbol_map *map, struct set from,
                       struct line line, size_t at)
{
    const uint8_t *sides = map->alphabet->sides;
    enum side before = at ? sides[map->of_byte[line.text[at - 1]]] : SIDE_EDGE;
    enum side after = at < line.size ? sides[map->of_byte[line.text[at]]] : SIDE_EDGE;
    size_t context = bits_lowest(CONTEXT(before, after));
    struct set to = {0};
    while (any(from))
        to = either(to, nfa->leaps[nfa->ranks[take_lowest(&from)]][context]);
    return to;
}

/* Unless it is `wide`, the compiler can see that the high word stays empty. */
static inline __attribute__((always_inline)) bool run(const struct glushkov *nfa, bool wide,
                                                      const struct symbol_map *map,
                                                      struct line line, struct span *begins,
                                                      bool *matched)
{
    struct set words = {UINT64_MAX, wide ? UINT64_MAX : 0};
    struct set unusual = either(nfa->ends, nfa->leapers);
    struct set now = {0};
    size_t at = begins->start;
    *matched = false;
    for (;; at++) {
        if (!any(now)) {
            while (at < begins->end && nfa->idles[line.text[at]])
                at++;
            if (at > begins->end)
                break;
        }
        now.low |= at <= begins->end;
        uint8_t byte = at < line.size ? line.text[at] : 0;
        if (byte >= ASCII)
            return false;
        struct set next = {0};
#pragma GCC unroll 4
        for (unsigned move = 0; move <= FARTHEST_MOVE; move++)
            next = either(next, moved(both(now, nfa->moves[move]), move));
        if (__builtin_expect(any(both(now, unusual)), false)) {
            if (any(both(now, nfa->leapers)))
                next = either(next, leap(nfa, map, both(now, nfa->leapers), line, at));
            *matched = any(both(now, nfa->ends)) || any(both(next, only(BITS - 1)));
            if (*matched)
                break;
        }
        if (at == line.size)
            break;
        now = both(words, both(next, readers_of(nfa, byte)));
    }
    begins->start = at;
    return true;
}

bool glushkov_test(const struct glushkov *nfa, const struct symbol_map *map, struct line line,
                   struct span begins, bool *matched, size_t *work)
{
    size_t from = begins.start;
    if (from && line.text[from - 1] >= ASCII)
        return false;
    bool done = nfa->wide ? run(nfa, true, map, line, &begins, matched)
                          : run(nfa, false, map, line, &begins, matched);
    *work += begins.start - from;
    return done;
}
