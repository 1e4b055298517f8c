#include "regex/alphabet/alphabet.h"

#include <string.h>

#include "base/sort.h"

enum { RECENT_NODES = 251 };

/* The characters are kept as a list of intervals, each in a class, and every distinct set splits
   the classes that it cuts across. */
struct partition {
    struct arena *arena;
    const struct charset **sets; /* distinct ones */
    size_t set_count;
    const struct charset **slots; /* the same, hashed */
    size_t slot_count;
    size_t large_count; /* of the distinct sets */
    bool tests_words;
    struct interval *intervals;
    size_t interval_count;
    struct char_class *classes;
    size_t class_count;
    const struct expr *recent[RECENT_NODES]; /* whose sets were added; patterns share many nodes */
};

struct char_class {
    uint32_t size;     /* in intervals */
    uint32_t inside;   /* the intervals that the current set has */
    uint32_t subclass; /* the class that those intervals move to, or NO_CLASS */
};

#define NO_CLASS UINT32_MAX

enum { LARGE_SET = 64 /* ranges */, FEW_LARGE_SETS = 2 };

static const struct charset **slot_for(const struct partition *partition, const struct charset *set)
{
    size_t last = partition->slot_count - 1;
    const struct char_range *ranges = set->ranges;
    /* Large sets are few and mostly shared, so their ends tell them apart well enough. */
    size_t at = set->count > LARGE_SET ? set->count + ranges[0].first + ranges[set->count - 1].last
                                       : (size_t)charset_hash(set);
    while (partition->slots[at & last] && partition->slots[at & last] != set &&
           !charset_equal(partition->slots[at & last], set))
        at++;
    return &partition->slots[at & last];
}

static void add_set(struct partition *partition, const struct charset *set)
{
    if (2 * partition->set_count >= partition->slot_count) {
        partition->slot_count = 4 * (partition->slot_count ? partition->slot_count : 8);
        partition->slots =
            ARENA_NEW(partition->arena, const struct charset *, partition->slot_count);
        for (size_t i = 0; i < partition->set_count; i++)
            *slot_for(partition, partition->sets[i]) = partition->sets[i];
    }
    const struct charset **slot = slot_for(partition, set);
    if (!*slot) {
        *slot = set;
        partition->large_count += set->count > LARGE_SET;
        ARENA_PUSH(partition->arena, partition->sets, partition->set_count, set);
    }
}

/* Rule files have many large sets that differ only in ASCII, such as [._[:alnum:]] and
   [-/[:alnum:]]. Taken as two sets each, they share the large one. That may split a class
   needlessly. */
static void add_halves(struct partition *partition, const struct charset *set)
{
    struct charset low = {set->ranges, 0};
    while (low.count < set->count && set->ranges[low.count].last < 0x80)
        low.count++;
    struct charset halves[] = {low, {set->ranges + low.count, set->count - low.count}};
    for (size_t i = 0; i < 2; i++)
        if (!*slot_for(partition, &halves[i]))
            add_set(partition, memcpy(ARENA_NEW(partition->arena, struct charset, 1), &halves[i],
                                      sizeof *halves));
}

/* Whether it matters to an assertion that a character is part of a word. */
static bool tests_words(unsigned contexts)
{
    unsigned after_word = contexts >> SIDE_WORD * SIDE_COUNT ^ contexts >> SIDE_OTHER * SIDE_COUNT;
    unsigned before_word = contexts >> SIDE_WORD ^ contexts >> SIDE_OTHER;
    return after_word & CONTEXTS_AFTER(0) || before_word & CONTEXTS_BEFORE(0);
}

static void add_sets_of(struct partition *partition, const struct expr *expr)
{
    const struct expr **recent = &partition->recent[(uintptr_t)expr % RECENT_NODES];
    if (*recent == expr)
        return;
    *recent = expr;
    if (expr->kind == EXPR_SET && expr->set->count > LARGE_SET &&
        partition->large_count > FEW_LARGE_SETS)
        add_halves(partition, expr->set);
    else if (expr->kind == EXPR_SET)
        add_set(partition, expr->set);
    if (expr->kind == EXPR_EMPTY && tests_words(expr->contexts))
        partition->tests_words = true;
    for (size_t i = 0; i < expr->count; i++)
        add_sets_of(partition, expr->children[i]);
}

static uint32_t bound_of(const struct charset *set, size_t index)
{
    if (index == 2 * set->count)
        return CHAR_LIMIT;
    return index % 2 ? set->ranges[index / 2].last + 1 : set->ranges[index / 2].first;
}

/* The bounds of one set are in order already, so those of the largest need only be merged in. */
static void cut_intervals(struct partition *partition)
{
    const struct charset *largest = &(struct charset){0};
    size_t total = 0;
    for (size_t i = 0; i < partition->set_count; i++) {
        total += 2 * partition->sets[i]->count;
        largest = partition->sets[i]->count > largest->count ? partition->sets[i] : largest;
    }
    size_t count = total - 2 * largest->count + 1;
    uint32_t *bounds = ARENA_NEW(partition->arena, uint32_t, count);
    bounds[0] = CHAR_LIMIT;
    for (size_t i = 0, at = 1; i < partition->set_count; i++)
        for (size_t j = 0; partition->sets[i] != largest && j < 2 * partition->sets[i]->count; j++)
            bounds[at++] = bound_of(partition->sets[i], j);
    sort_numbers(bounds, count);
    partition->intervals = ARENA_NEW(partition->arena, struct interval, total + 2);
    for (size_t i = 0, j = 0, last = 0; last < CHAR_LIMIT;) {
        uint32_t next = bounds[i] < bound_of(largest, j) ? bounds[i++] : bound_of(largest, j++);
        if (next != last)
            partition->intervals[++partition->interval_count].first = next;
        last = next;
    }
}

static size_t interval_of(const struct interval *intervals, size_t count, uint32_t code)
{
    size_t low = 0;
    for (size_t left = count; left > 1; left -= left / 2)
        low += intervals[low + left / 2].first <= code ? left / 2 : 0;
    return low;
}

static void count_inside(struct partition *partition, struct interval *interval)
{
    partition->classes[interval->symbol].inside++;
    partition->classes[interval->symbol].subclass = NO_CLASS;
}

static void move_inside(struct partition *partition, struct interval *interval)
{
    struct char_class *old = &partition->classes[interval->symbol];
    if (old->subclass == NO_CLASS) {
        bool whole = old->inside == old->size;
        old->subclass = whole ? interval->symbol : (uint32_t)partition->class_count;
        old->inside = 0;
        if (!whole)
            ARENA_PUSH(partition->arena, partition->classes, partition->class_count,
                       (struct char_class){0});
        old = &partition->classes[interval->symbol];
    }
    old->size--;
    partition->classes[old->subclass].size++;
    interval->symbol = old->subclass;
}

/* Visits the intervals of `set`. For a negated set it visits the gaps instead, which are fewer and
   split the classes in the same way. */
static inline void visit(struct partition *partition, const struct charset *set,
                         void (*action)(struct partition *, struct interval *))
{
    const struct char_range *ranges = set->ranges;
    bool gaps = set->count && !ranges[0].first && ranges[set->count - 1].last >= CHAR_LAST_UNICODE;
    size_t at = 0;
    for (size_t i = 0; i < set->count; i++) {
        uint32_t next = i + 1 < set->count ? ranges[i + 1].first : CHAR_LIMIT;
        uint32_t first = gaps ? ranges[i].last + 1 : ranges[i].first;
        uint32_t end = gaps ? next : ranges[i].last + 1;
        if (at < partition->interval_count && partition->intervals[++at].first != first)
            at = interval_of(partition->intervals, partition->interval_count + 1, first);
        for (; partition->intervals[at].first < end; at++)
            action(partition, &partition->intervals[at]);
    }
}

const struct alphabet *alphabet_build(struct arena *arena, const struct expr *const *exprs,
                                      size_t count, const struct charset *word,
                                      const uint8_t *apart, size_t apart_count)
{
    struct partition partition = {.arena = arena};
    for (size_t i = 0; i < count; i++)
        add_sets_of(&partition, exprs[i]);
    if (partition.tests_words)
        add_set(&partition, word);
    for (size_t i = 0; i < apart_count; i++)
        add_set(&partition, charset_of(arena, &(struct char_range){apart[i], apart[i]}, 1));
    cut_intervals(&partition);
    ARENA_PUSH(arena, partition.classes, partition.class_count,
               (struct char_class){.size = (uint32_t)partition.interval_count});
    for (size_t i = 0; i < partition.set_count; i++) {
        visit(&partition, partition.sets[i], count_inside);
        visit(&partition, partition.sets[i], move_inside);
    }

    uint32_t *samples = ARENA_NEW(arena, uint32_t, partition.class_count);
    uint8_t *sides = ARENA_NEW(arena, uint8_t, partition.class_count);
    for (size_t i = 0; i < partition.class_count; i++)
        partition.classes[i].subclass = NO_CLASS;
    uint32_t symbols = 0;
    for (size_t i = 0; i < partition.interval_count; i++) {
        struct interval *interval = &partition.intervals[i];
        uint32_t *symbol = &partition.classes[interval->symbol].subclass;
        if (*symbol == NO_CLASS) {
            bool is_word = partition.tests_words && charset_has(word, interval->first);
            samples[symbols] = interval->first;
            sides[symbols] = is_word ? SIDE_WORD : SIDE_OTHER;
            *symbol = symbols++;
        }
        interval->symbol = *symbol;
    }
    struct alphabet *alphabet = ARENA_NEW(arena, struct alphabet, 1);
    *alphabet =
        (struct alphabet){symbols, samples, sides, partition.intervals, partition.interval_count};
    return alphabet;
}

uint32_t alphabet_symbol(const struct alphabet *alphabet, uint32_t code)
{
    const struct interval *intervals = alphabet->intervals;
    return intervals[interval_of(intervals, alphabet->interval_count, code)].symbol;
}
