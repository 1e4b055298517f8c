/* The walk goes through an expression from left to right with an open run: literals, one of which
   every match so far must end with. Whatever cannot extend the run closes it, and each closed run
   is one answer. */
#include "regex/prefilter/literals.h"

#include <string.h>

enum {
    KEPT = 6,         /* answers */
    FEW_HIGH = 16,    /* a class with more characters above ASCII is no literal */
    SMALL_CLASS = 10, /* the most characters that a finder for strings takes as a literal */
    POOL = 1 << 10,   /* literals */
    FUEL = 1 << 12,   /* nodes to visit in one expression, since repeats unroll */
};

struct literal_finder {
    struct arena *arena;
    struct text_rules rules;
    struct odd_spellings odd;
    const struct byteset *by_lowest[256]; /* the last set made, for the next that is equal to it */
    const struct byteset *of_ascii[0x80]; /* each alone, once it is needed */
    size_t fuel;
    struct literal *pool; /* of a finder for strings: room that each expression uses again */
    size_t pool_used;
};

struct literal_walk {
    struct literal *open;
    size_t open_count;
    uint32_t reach; /* the most characters read so far */
    bool whole;     /* the open run began where the walk did */
    bool exact;     /* the open run matches nothing that the expression does not */
    struct literal_set answers[KEPT];
    size_t answer_count;
};

struct literal_finder *literal_finder_new(struct arena *arena, const struct text_rules *rules)
{
    struct literal_finder *finder = ARENA_NEW(arena, struct literal_finder, 1);
    finder->arena = arena;
    finder->rules = *rules;
    return finder;
}

struct literal_finder *literal_finder_for_strings(struct arena *arena,
                                                  const struct text_rules *rules)
{
    struct literal_finder *finder = literal_finder_new(arena, rules);
    finder->pool = ARENA_NEW(arena, struct literal, POOL);
    return finder;
}

/* Returns `count` empty literals. */
static struct literal *new_literals(struct literal_finder *finder, size_t count)
{
    if (!finder->pool || count > POOL - finder->pool_used)
        return ARENA_NEW(finder->arena, struct literal, count);
    struct literal *literals = finder->pool + finder->pool_used;
    finder->pool_used += count;
    for (size_t i = 0; i < count; i++)
        literals[i].size = 0;
    return literals;
}

const struct odd_spellings *literal_finder_odd(const struct literal_finder *finder)
{
    return &finder->odd;
}

static uint32_t add_reach(uint32_t a, uint32_t b)
{
    return a >= EXPR_UNBOUNDED - b ? EXPR_UNBOUNDED : a + b;
}

double literals_rate(const struct literal_set *set, const struct rarity *rarity)
{
    double sum = 0;
    for (size_t i = 0; i < set->count; i++) {
        double rate = 1;
        for (size_t j = 0; j < set->literals[i].size; j++) {
            double share = rarity_of_set(rarity, set->literals[i].bytes[j]);
            /* The bytes of one character are far from independent. */
            bool tail = utf8_continues((uint8_t)byteset_next(set->literals[i].bytes[j], 0));
            rate *= tail && share < 0.25 ? 0.25 : share;
        }
        sum += rate;
    }
    return sum;
}

static void answer(struct literal_walk *walk, struct literal_set set)
{
    for (size_t i = 0; i < set.count; i++)
        if (!set.literals[i].size)
            return;
    static const struct rarity guess;
    set.rate = literals_rate(&set, &guess);
    size_t at = walk->answer_count;
    walk->answer_count += at < KEPT;
    for (; at && set.rate < walk->answers[at - 1].rate; at--)
        if (at < KEPT)
            walk->answers[at] = walk->answers[at - 1];
    if (at < KEPT)
        walk->answers[at] = set;
}

/* One literal is found faster than several, so what they all begin or end with is an answer too. */
static void answer_common_part(struct literal_finder *finder, struct literal_walk *walk,
                               bool at_end)
{
    const struct literal *first = walk->open;
    size_t size = first->size;
    for (const struct literal *other = first + 1; other < first + walk->open_count; other++) {
        size_t same = 0;
        while (same < size && same < other->size &&
               first->bytes[at_end ? first->size - 1 - same : same] ==
                   other->bytes[at_end ? other->size - 1 - same : same])
            same++;
        size = same;
    }
    struct literal *common = new_literals(finder, 1);
    for (size_t from = at_end ? first->size - size : 0; common->size < size; from++)
        common->bytes[common->size++] = first->bytes[from];
    answer(walk, (struct literal_set){.literals = common, .count = 1, .reach = walk->reach});
}

static void answer_open_run(struct literal_finder *finder, struct literal_walk *walk, bool exact)
{
    answer(walk, (struct literal_set){.literals = walk->open,
                                      .count = walk->open_count,
                                      .exact = exact,
                                      .opens = walk->whole,
                                      .reach = walk->reach});
    if (walk->open_count > 1) {
        answer_common_part(finder, walk, false);
        answer_common_part(finder, walk, true);
    }
}

static void close_run(struct literal_finder *finder, struct literal_walk *walk)
{
    if (walk->open_count > 1 || walk->open->size) {
        answer_open_run(finder, walk, false);
        walk->open = new_literals(finder, 1);
        walk->open_count = 1;
    }
    walk->whole = false;
}

static void pass_over(struct literal_finder *finder, struct literal_walk *walk, uint32_t characters)
{
    close_run(finder, walk);
    walk->reach = add_reach(walk->reach, characters);
}

static size_t longest_of(const struct literal *literals, size_t count)
{
    size_t longest = 0;
    for (size_t i = 0; i < count; i++)
        longest = literals[i].size > longest ? literals[i].size : longest;
    return longest;
}

/* Continues each literal of the open run with each of `tails`. */
static void extend(struct literal_finder *finder, struct literal_walk *walk,
                   const struct literal *tails, size_t count)
{
    if (walk->open_count * count > LITERAL_MOST ||
        longest_of(walk->open, walk->open_count) + longest_of(tails, count) > LITERAL_LONGEST)
        close_run(finder, walk);
    const struct literal *heads = walk->open;
    if (count > 1)
        walk->open = new_literals(finder, walk->open_count * count);
    walk->open_count *= count;
    for (size_t i = 0; i < walk->open_count; i++) {
        struct literal *literal = &walk->open[i];
        if (count > 1)
            *literal = heads[i / count];
        for (size_t j = 0; j < tails[i % count].size; j++)
            literal->bytes[literal->size++] = tails[i % count].bytes[j];
    }
}

static const struct byteset *keep_bytes(struct literal_finder *finder, const struct byteset *bytes)
{
    const struct byteset **last = &finder->by_lowest[byteset_next(bytes, 0) % 256];
    if (!*last || memcmp(*last, bytes, sizeof *bytes))
        *last = memcpy(ARENA_NEW(finder->arena, struct byteset, 1), bytes, sizeof *bytes);
    return *last;
}

/* Adds a spelling of `code` to `bytes` if it has the size of the first, and else notes it as odd.
   Returns whether it was added. */
static bool add_spelling(struct literal_finder *finder, uint32_t code, struct byteset *bytes,
                         size_t *size)
{
    uint8_t spelling[UTF8_LONGEST] = {0};
    uint8_t stray = text_stray_for(finder->rules.encoding, code);
    if (stray)
        byteset_add(&finder->odd.strays, stray);
    if (!utf8_can_encode(code) || code == finder->rules.terminator)
        return false;
    size_t spelt = text_encode(finder->rules.encoding, code, spelling);
    if (*size && spelt != *size) {
        /* Lead bytes are rare outside their script, but for 0xE2, which leads all punctuation. */
        byteset_add(&finder->odd.always, spelling[spelling[0] == 0xE2 ? 2 : 0]);
        return false;
    }
    for (*size = 0; *size < spelt; ++*size)
        byteset_add(&bytes[*size], spelling[*size]);
    return true;
}

/* Most sets are one ASCII character, which needs none of the care below. */
static bool walk_simple(struct literal_finder *finder, struct literal_walk *walk,
                        const struct charset *set)
{
    uint32_t code = set->count == 1 ? set->ranges->first : 0;
    if (code < ' ' || code >= 0x80 || set->ranges->last != code)
        return false;
    if (!finder->of_ascii[code]) {
        struct byteset bytes = {0};
        byteset_add(&bytes, (uint8_t)code);
        finder->of_ascii[code] = keep_bytes(finder, &bytes);
    }
    struct literal tail;
    tail.bytes[0] = finder->of_ascii[code];
    tail.size = 1;
    extend(finder, walk, &tail, 1);
    walk->reach = add_reach(walk->reach, 1);
    return true;
}

static void walk_set(struct literal_finder *finder, struct literal_walk *walk,
                     const struct charset *set)
{
    if (walk_simple(finder, walk, set))
        return;
    uint32_t last_byte = finder->rules.encoding == ENCODING_BYTES ? 0xFF : 0x7F;
    size_t counted = 0;
    size_t most = finder->pool ? SMALL_CLASS : FEW_HIGH;
    for (size_t i = 0; i < set->count && counted <= most; i++)
        if (finder->pool || set->ranges[i].last > last_byte)
            counted += set->ranges[i].last + 1 - set->ranges[i].first;
    struct byteset bytes[UTF8_LONGEST] = {0};
    struct literal tail;
    tail.size = 0;
    size_t spellings = 0;
    for (size_t i = 0; i < set->count && counted <= most; i++)
        for (uint32_t code = set->ranges[i].first; code <= set->ranges[i].last; code++)
            spellings += add_spelling(finder, code, bytes, &tail.size);
    if (!spellings) {
        pass_over(finder, walk, 1);
        return;
    }
    size_t combinations = 1;
    for (size_t i = 0; i < tail.size; i++) {
        tail.bytes[i] = keep_bytes(finder, &bytes[i]);
        combinations *= tail.size > 1 ? byteset_size(&bytes[i]) : spellings;
    }
    extend(finder, walk, &tail, 1);
    walk->exact &= combinations == spellings && !(finder->rules.crlf && byteset_has(bytes, '\r'));
    walk->reach = add_reach(walk->reach, 1);
}

static void walk_expr(struct literal_finder *finder, struct literal_walk *walk,
                      const struct expr *expr);

static struct literal_walk walk_alone(struct literal_finder *finder,
                                      const struct expr *const *exprs, size_t count)
{
    struct literal_walk walk = {
        .open = new_literals(finder, 1), .open_count = 1, .whole = true, .exact = true};
    for (size_t i = 0; i < count; i++)
        walk_expr(finder, &walk, exprs[i]);
    return walk;
}

/* Alternatives that are nothing but literals extend the run. Otherwise the best answers of
   all the alternatives together make one. */
static void walk_choice(struct literal_finder *finder, struct literal_walk *walk,
                        const struct expr *const *choices, size_t count, bool optional)
{
    static const struct literal nothing;
    const struct literal *found[LITERAL_MOST];
    size_t total = 0;
    bool whole = true;
    bool covered = true;
    uint32_t reach = 0;
    if (optional)
        found[total++] = &nothing;
    for (size_t i = 0; i < count; i++) {
        struct literal_walk inner = walk_alone(finder, &choices[i], 1);
        struct literal_set best = {.literals = inner.open, .count = inner.open_count};
        if (!inner.whole) {
            close_run(finder, &inner);
            best = inner.answers[0];
        }
        covered &= best.count && total + best.count <= LITERAL_MOST;
        for (size_t j = 0; covered && j < best.count; j++)
            found[total++] = &best.literals[j];
        whole &= inner.whole;
        walk->exact &= inner.exact;
        reach = inner.reach > reach ? inner.reach : reach;
    }
    struct literal *literals = covered ? new_literals(finder, total) : NULL;
    for (size_t i = 0; covered && i < total; i++)
        literals[i] = *found[i];
    if (covered && whole) {
        extend(finder, walk, literals, total);
        walk->reach = add_reach(walk->reach, reach);
        return;
    }
    pass_over(finder, walk, reach);
    if (covered)
        answer(walk,
               (struct literal_set){.literals = literals, .count = total, .reach = walk->reach});
}

static void walk_repeat(struct literal_finder *finder, struct literal_walk *walk,
                        const struct expr *expr)
{
    const struct expr *body = expr->children[0];
    uint32_t before = walk->reach;
    uint32_t copies = expr->min < LITERAL_LONGEST ? expr->min : LITERAL_LONGEST;
    for (uint32_t i = 0; i < copies; i++)
        walk_expr(finder, walk, body);
    if (expr->max == copies + 1 && expr->min == copies) {
        walk_choice(finder, walk, &body, 1, true);
    } else if (expr->max != copies) {
        close_run(finder, walk);
        /* The last copies begin the next run, as the first ones ended this. */
        walk->reach = add_reach(before, expr_length(expr).max);
        for (uint32_t i = 0; i < copies && body->kind == EXPR_SET; i++)
            walk_expr(finder, walk, body);
    }
}

static void walk_expr(struct literal_finder *finder, struct literal_walk *walk,
                      const struct expr *expr)
{
    if (!finder->fuel) {
        pass_over(finder, walk, EXPR_UNBOUNDED);
        return;
    }
    finder->fuel--;
    if (!expr->symbols)
        walk->exact &= expr->nullable == CONTEXTS_ALL;
    else if (expr->kind == EXPR_SET)
        walk_set(finder, walk, expr->set);
    else if (expr->kind == EXPR_REPEAT)
        walk_repeat(finder, walk, expr);
    else if (expr->kind == EXPR_UNION && expr->count <= LITERAL_MOST && expr->symbols <= FUEL / 2)
        walk_choice(finder, walk, expr->children, expr->count, false);
    else if (expr->kind == EXPR_UNION)
        pass_over(finder, walk, expr->symbols > FUEL ? EXPR_UNBOUNDED : expr_length(expr).max);
    else
        for (size_t i = 0; i < expr->count; i++)
            walk_expr(finder, walk, expr->children[i]);
}

size_t literals_find(struct literal_finder *finder, const struct expr *expr,
                     struct literal_set *sets, size_t most)
{
    const struct expr *const *parts = expr->kind == EXPR_CONCAT ? expr->children : &expr;
    size_t part_count = expr->kind == EXPR_CONCAT ? expr->count : 1;
    unsigned at_start = CONTEXTS_ALL;
    unsigned at_end = CONTEXTS_ALL;
    for (; part_count && !parts[0]->symbols; part_count--)
        at_start &= (*parts++)->nullable;
    while (part_count && !parts[part_count - 1]->symbols)
        at_end &= parts[--part_count]->nullable;
    finder->fuel = FUEL;
    finder->pool_used = 0;
    if (finder->pool)
        finder->odd = (struct odd_spellings){0};
    struct literal_walk walk = walk_alone(finder, parts, part_count);
    answer_open_run(finder, &walk, walk.whole && walk.exact);
    size_t count = 0;
    for (; count < walk.answer_count && count < most; count++) {
        sets[count] = walk.answers[count];
        sets[count].at_start = at_start;
        sets[count].at_end = at_end;
    }
    return count;
}
