/* One step of the span DFA, worked out from the follow lists. */
#include <stdlib.h>

#include "regex/spans/span_dfa.h"

/* What is known from the two symbols at a boundary. MAYBE is always safe: it costs a test. */
enum verdict { NO, MAYBE, YES };

enum {
    PEEK_FUEL = 256, /* the most nodes that one verdict may visit */
    STEPS_PER_THREAD =
        8, /* cached steps that take as long as moving one thread without the cache */
};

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
    const struct edge_test *test = peek->boundary.test;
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

/* Like `holds`, but it avoids a test if the way that depends on the test fails in any case. */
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
    struct stepper *stepper = dfa->stepper;
    stepper->stack[0] = (struct pending_node){from->threads[thread], 0};
    for (size_t depth = 1; depth;) {
        struct pending_node path = stepper->stack[--depth];
        if (stepper->seen[path.node] == stepper->round)
            continue;
        stepper->seen[path.node] = stepper->round;
        const struct list_node *node = &dfa->lists->nodes[path.node];
        if (node->kind == LIST_POSITION) {
            if (stepper->listed[node->next] == stepper->round ||
                !has_symbol(dfa, node->set, boundary.after))
                continue;
            stepper->listed[node->next] = stepper->round;
            stepper->threads[stepper->next.count++] = node->next;
            stepper->sources[stepper->next.count] = (struct thread_source){path.tags, thread};
        } else if (node->kind == LIST_END && node->depth <= from->floor) {
            if (!stepper->matched)
                stepper->sources[0] = (struct thread_source){path.tags, thread};
            stepper->matched = EDGE_MATCH | (node->negated ? EDGE_DISCARD : 0);
            /* The empty match of one pattern does not hide the matches of the next. */
            if (from->goal != GOAL_LONGEST)
                return from->goal == GOAL_PREFERRED && from->initial;
        } else if (node->kind == LIST_END || node->kind == LIST_TAG) {
            path.tags |= node->kind == LIST_TAG ? UINT64_C(1) << node->slot % 64 : 0;
            stepper->stack[depth++] = (struct pending_node){node->next, path.tags};
        } else if (node->kind == LIST_CHOICE && node->depth <= from->floor) {
            stepper->stack[depth++] = (struct pending_node){node->other, path.tags};
            stepper->stack[depth++] = (struct pending_node){node->next, path.tags};
        } else {
            enum verdict verdict = decide(dfa, boundary, path.node, from->floor);
            if (verdict == MAYBE) {
                stepper->needed = path.node;
                return false;
            }
            if (verdict == YES || node->kind == LIST_CHOICE)
                stepper->stack[depth++] =
                    (struct pending_node){verdict ? node->next : node->other, path.tags};
        }
    }
    return true;
}

static int descending(const void *a, const void *b)
{
    return (*(const uint32_t *)a < *(const uint32_t *)b) -
           (*(const uint32_t *)a > *(const uint32_t *)b);
}

/* A thread with more optional copies of a repeat left can do all that one with fewer can, so it
   makes such a thread behind it needless. Otherwise .{0,80}x.{0,80} would have a state for each
   arrangement of x in the last 80 characters. */
static void drop_subsumed(const struct span_dfa *dfa)
{
    struct stepper *stepper = dfa->stepper;
    const struct list_node *nodes = dfa->lists->nodes;
    uint32_t kept = 0;
    for (size_t i = 0; i < stepper->next.count; i++)
        stepper->best_copy[nodes[stepper->threads[i]].repeat] = 0;
    for (size_t i = 0; i < stepper->next.count; i++) {
        uint32_t thread = stepper->threads[i];
        uint32_t repeat = nodes[thread].repeat;
        if (repeat && stepper->best_copy[repeat] > thread)
            continue;
        stepper->threads[kept++] = stepper->best_copy[repeat] = thread;
        stepper->sources[kept] = stepper->sources[i + 1];
    }
    stepper->next.count = kept;
}

bool span_looks_back(const struct state_key *key)
{
    for (size_t i = 0; i < key->count; i++)
        if (key->dfa->lists->nodes[key->threads[i]].looks_back)
            return true;
    return false;
}

void span_step(struct span_dfa *dfa, const struct state_key *from, struct boundary boundary)
{
    struct stepper *stepper = dfa->stepper;
    if (++stepper->round == 0) {
        memset(stepper->seen, 0, (size_t)2 * dfa->lists->node_count * sizeof *stepper->seen);
        stepper->round = 1;
    }
    stepper->needed = LIST_NONE;
    stepper->matched = 0;
    stepper->sources[0] = (struct thread_source){0};
    stepper->next =
        (struct state_key){dfa, stepper->threads, .floor = from->floor, .goal = from->goal};
    for (size_t i = 0; i < from->count && walk_thread(dfa, from, i, boundary);)
        i++;
    if (stepper->matched && from->goal == GOAL_ANY)
        stepper->next.count = 0;
    /* Where the order of the threads has no effect, sorting them gives fewer states. */
    if (from->goal != GOAL_PREFERRED && !span_tracks_tags(dfa, from))
        qsort(stepper->threads, stepper->next.count, sizeof *stepper->threads, descending);
    drop_subsumed(dfa);
    /* Making states counts against the allowance only once the cache has proved too small. */
    uint32_t moved = from->count + stepper->next.count + 1;
    dfa->cache->stats->state_steps += moved;
    dfa->steps_left -= dfa->cache->flushes ? (int64_t)moved * STEPS_PER_THREAD : 0;
    stepper->next.before = span_looks_back(&stepper->next)
                               ? dfa->samples[dfa->classes[boundary.after]]
                               : dfa->end_symbol;
}

struct stepper *stepper_new(struct arena *arena, const struct follow_lists *lists)
{
    struct stepper *stepper = ARENA_NEW(arena, struct stepper, 1);
    size_t positions = 0;
    size_t choices = 0;
    for (size_t i = 0; i < lists->node_count; i++) {
        positions += lists->nodes[i].kind == LIST_POSITION;
        choices += lists->nodes[i].kind == LIST_CHOICE;
    }
    stepper->sources = ARENA_NEW(arena, struct thread_source, positions + 1);
    stepper->threads = ARENA_NEW(arena, uint32_t, positions);
    stepper->seen = ARENA_NEW(arena, uint32_t, (size_t)3 * lists->node_count);
    stepper->listed = stepper->seen + lists->node_count;
    stepper->best_copy = stepper->listed + lists->node_count;
    stepper->stack = ARENA_NEW(arena, struct pending_node, choices + 1);
    return stepper;
}
