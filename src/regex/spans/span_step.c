#include "regex/spans/span_step.h"

#include <stdlib.h>

/* What is known from the two symbols at a boundary. MAYBE is always safe: it costs a test. */
enum verdict { NO, MAYBE, YES };

enum { PEEK_FUEL = 256 }; /* nodes */

#define UNKNOWN_SYMBOL UINT32_MAX

struct peek {
    const struct span_dfa *dfa;
    struct boundary boundary;
    int *fuel;
};

static enum verdict reaches_end(const struct peek *peek, uint32_t index, unsigned floor);

static bool has_symbol(const struct span_dfa *dfa, const struct charset *set, uint32_t symbol)
{
    return symbol != dfa->end_symbol && charset_has(set, dfa->alphabet->samples[symbol]);
}

static enum side side_of_symbol(const struct span_dfa *dfa, uint32_t symbol)
{
    return symbol == dfa->end_symbol ? SIDE_EDGE : dfa->alphabet->sides[symbol];
}

static enum verdict assertion_holds(const struct peek *peek, unsigned contexts)
{
    unsigned possible = CONTEXTS_AFTER(side_of_symbol(peek->dfa, peek->boundary.before));
    if (peek->boundary.after != UNKNOWN_SYMBOL)
        possible &= CONTEXTS_BEFORE(side_of_symbol(peek->dfa, peek->boundary.after));
    return !(possible & contexts) ? NO : possible & ~contexts ? MAYBE : YES;
}

/* Whether a walk may pass a node that is a condition. For a choice in an atomic group: whether its
   first way reaches the end of the group. */
static enum verdict holds(const struct peek *peek, uint32_t index)
{
    const struct list_node *node = &peek->dfa->lists->nodes[index];
    if (node->kind == LIST_ASSERT)
        return assertion_holds(peek, node->contexts);
    enum verdict verdict = MAYBE;
    bool outcome = peek->boundary.outcome;
    const struct test *test = peek->boundary.test;
    for (; test && test->node != index; test = test->parent)
        outcome = test->parent_outcome;
    if (test)
        verdict = outcome ? YES : NO;
    else if (node->kind == LIST_AFTER)
        verdict = has_symbol(peek->dfa, node->set, peek->boundary.before) ? YES : NO;
    else if (node->kind == LIST_CHOICE)
        verdict = reaches_end(peek, node->next, node->depth);
    else if (node->kind == LIST_LOOK && !peek->dfa->lists->looks[node->look].behind)
        verdict = reaches_end(peek, peek->dfa->lists->looks[node->look].first, 0);
    return node->negated ? YES - verdict : verdict;
}

static enum verdict choice_reaches_end(const struct peek *peek, uint32_t index, unsigned floor)
{
    const struct list_node *node = &peek->dfa->lists->nodes[index];
    enum verdict taken = node->depth > floor ? holds(peek, index) : MAYBE;
    if (taken != MAYBE)
        return reaches_end(peek, taken == YES ? node->next : node->other, floor);
    enum verdict first = reaches_end(peek, node->next, floor);
    if (first == YES)
        return YES;
    enum verdict second = reaches_end(peek, node->other, floor);
    if (second == YES && node->depth <= floor)
        return YES;
    return first == NO && second == NO ? NO : MAYBE;
}

/* Whether the list at `index` leads to a match, or to the end of its atomic group of depth `floor`.
 */
static enum verdict reaches_end(const struct peek *peek, uint32_t index, unsigned floor)
{
    const struct list_node *node = &peek->dfa->lists->nodes[index];
    if (--*peek->fuel < 0)
        return MAYBE;
    switch (node->kind) {
    case LIST_POSITION: {
        if (peek->boundary.after == UNKNOWN_SYMBOL)
            return MAYBE;
        struct peek later = {
            peek->dfa, {peek->boundary.after, UNKNOWN_SYMBOL, NULL, false}, peek->fuel};
        return has_symbol(peek->dfa, node->set, peek->boundary.after)
                   ? reaches_end(&later, node->next, floor)
                   : NO;
    }
    case LIST_CHOICE:
        return choice_reaches_end(peek, index, floor);
    case LIST_END:
    case LIST_TAG:
        return node->kind == LIST_END && node->depth <= floor
                   ? YES
                   : reaches_end(peek, node->next, floor);
    default: {
        enum verdict passes = holds(peek, index);
        enum verdict rest = passes == NO ? NO : reaches_end(peek, node->next, floor);
        return rest < passes ? rest : passes;
    }
    }
}

/* The same as `holds`, but a test is needed only if the way that depends on it could get anywhere.
   Otherwise that way is taken as closed. */
static enum verdict decide(const struct span_dfa *dfa, struct boundary boundary, uint32_t index,
                           unsigned floor)
{
    const struct list_node *node = &dfa->lists->nodes[index];
    bool chooses = node->kind == LIST_CHOICE;
    enum verdict verdict = holds(&(struct peek){dfa, boundary, &(int){PEEK_FUEL}}, index);
    if (verdict == MAYBE && reaches_end(&(struct peek){dfa, boundary, &(int){PEEK_FUEL}},
                                        chooses ? node->other : node->next, floor) == NO)
        return chooses ? YES : NO;
    return verdict;
}

/* Adds the entries of one thread's list that can read the symbol. Returns whether the threads
   behind it still matter. */
static bool walk_thread(const struct span_dfa *dfa, const struct state_key *from, size_t thread,
                        struct boundary boundary)
{
    struct walk *walk = dfa->walk;
    walk->stack[0] = (struct path){from->threads[thread], 0};
    for (size_t depth = 1; depth;) {
        struct path path = walk->stack[--depth];
        if (walk->seen[path.node] == walk->round)
            continue;
        walk->seen[path.node] = walk->round;
        const struct list_node *node = &dfa->lists->nodes[path.node];
        if (node->kind == LIST_POSITION) {
            if (walk->listed[node->next] == walk->round ||
                !has_symbol(dfa, node->set, boundary.after))
                continue;
            walk->listed[node->next] = walk->round;
            walk->threads[walk->next.count++] = node->next;
            walk->sources[walk->next.count] = (struct source){path.tags, thread};
        } else if (node->kind == LIST_END && node->depth <= from->floor) {
            if (!walk->matched)
                walk->sources[0] = (struct source){path.tags, thread};
            walk->matched = true;
            /* The empty match of one pattern does not hide the matches of the next. */
            if (from->goal != GOAL_LONGEST)
                return from->goal == GOAL_PREFERRED && from->initial;
        } else if (node->kind == LIST_END || node->kind == LIST_TAG) {
            path.tags |= node->kind == LIST_TAG ? UINT64_C(1) << node->slot % 64 : 0;
            walk->stack[depth++] = (struct path){node->next, path.tags};
        } else if (node->kind == LIST_CHOICE && node->depth <= from->floor) {
            walk->stack[depth++] = (struct path){node->other, path.tags};
            walk->stack[depth++] = (struct path){node->next, path.tags};
        } else {
            enum verdict verdict = decide(dfa, boundary, path.node, from->floor);
            if (verdict == MAYBE) {
                walk->needed = path.node;
                return false;
            }
            if (verdict == YES || node->kind == LIST_CHOICE)
                walk->stack[depth++] = (struct path){verdict ? node->next : node->other, path.tags};
        }
    }
    return true;
}

static int by_number(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

bool span_looks_back(const struct state_key *key)
{
    for (size_t i = 0; i < key->count; i++)
        if (key->dfa->lists->nodes[key->threads[i]].looks_back)
            return true;
    return false;
}

void span_step(const struct span_dfa *dfa, const struct state_key *from, struct boundary boundary)
{
    struct walk *walk = dfa->walk;
    if (++walk->round == 0) {
        memset(walk->seen, 0, (size_t)2 * dfa->lists->node_count * sizeof *walk->seen);
        walk->round = 1;
    }
    walk->needed = LIST_NONE;
    walk->matched = false;
    walk->sources[0] = (struct source){0};
    walk->next = (struct state_key){dfa, walk->threads, .floor = from->floor, .goal = from->goal};
    for (size_t i = 0; i < from->count && walk_thread(dfa, from, i, boundary);)
        i++;
    if (walk->matched && from->goal == GOAL_ANY)
        walk->next.count = 0;
    /* Where their order tells nothing, the threads are a set, of which there are fewer. */
    if (from->goal != GOAL_PREFERRED && !span_tracks_tags(dfa, from))
        qsort(walk->threads, walk->next.count, sizeof *walk->threads, by_number);
    walk->next.before =
        span_looks_back(&walk->next) ? dfa->samples[dfa->classes[boundary.after]] : dfa->end_symbol;
}

struct walk *walk_new(struct arena *arena, const struct follow_lists *lists)
{
    struct walk *walk = ARENA_NEW(arena, struct walk, 1);
    size_t positions = 0;
    size_t choices = 0;
    for (size_t i = 0; i < lists->node_count; i++) {
        positions += lists->nodes[i].kind == LIST_POSITION;
        choices += lists->nodes[i].kind == LIST_CHOICE;
    }
    walk->sources = ARENA_NEW(arena, struct source, positions + 1);
    walk->threads = ARENA_NEW(arena, uint32_t, positions);
    walk->seen = ARENA_NEW(arena, uint32_t, (size_t)2 * lists->node_count);
    walk->listed = walk->seen + lists->node_count;
    walk->stack = ARENA_NEW(arena, struct path, choices + 1);
    return walk;
}
