#include "regex/automata/positions.h"

#include <stdlib.h>

#include "base/bitmap.h"
#include "base/block.h"
#include "base/sort.h"

enum { FEW_TO_SORT = 16 };

struct position_source {
    struct state_source source;
    struct follow_walk walk;
    bool keep_tags;
    uint64_t *chosen; /* a bit for each member of the state being made; zero between steps */
    unsigned nullable;
};

const struct expr *position_tagged(struct arena *arena, const struct expr *expr, uint32_t rule)
{
    struct char_range tag = {POSITION_TAG + rule, POSITION_TAG + rule};
    return expr_pair(arena, EXPR_CONCAT, expr, expr_set(arena, charset_of(arena, &tag, 1)));
}

static bool is_tag(const struct position_source *self, const struct charset *symbol)
{
    return self->keep_tags && symbol->count && symbol->ranges->first >= POSITION_TAG;
}

static uint32_t first_set(const struct follow_graph *graph, uint32_t start)
{
    if (start == START_NONE)
        return FOLLOW_EMPTY;
    return start == START_ALL ? graph->first_of_all : graph->first[start];
}

/* Lists `first` and what follows the members of `state`. */
static void walk_state(struct position_source *self, uint32_t first, const struct state *state,
                       unsigned context)
{
    const struct follow_graph *graph = self->walk.graph;
    follow_walk_clear(&self->walk);
    follow_walk_add(&self->walk, first, context);
    for (size_t i = 0; i < state->count; i++) {
        uint32_t member = state->members[i];
        const struct position *position = &graph->positions[member];
        follow_walk_add(&self->walk, is_tag(self, position->symbol) ? member : position->follow,
                        context);
    }
}

static bool found_marker(const struct follow_walk *walk)
{
    for (size_t i = 0; i < walk->count; i++)
        if (walk->found[i] >= walk->graph->position_count)
            return true;
    return false;
}

static bool accepts(struct state_source *source, const struct state *state, unsigned context)
{
    struct position_source *self = (struct position_source *)source;
    bool all = state->start == START_ALL;
    if (all && self->nullable & context)
        return true;
    walk_state(self, all ? FOLLOW_EMPTY : first_set(self->walk.graph, state->start), state,
               context);
    return found_marker(&self->walk);
}

/* Many members are sorted through a bitmap, which is quicker than comparing them. */
static void sort_members(struct position_source *self, struct state *next)
{
    if (next->count < bits_words(self->source.widest) / FEW_TO_SORT) {
        sort_numbers(next->members, next->count);
        return;
    }
    for (size_t i = 0; i < next->count; i++)
        bits_set(self->chosen, next->members[i]);
    for (size_t i = 0, count = 0; count < next->count; i++) {
        for (uint64_t word = self->chosen[i]; word; word &= word - 1)
            next->members[count++] = (uint32_t)(i * 64 + bits_lowest(word));
        self->chosen[i] = 0;
    }
}

static bool step(struct state_source *source, const struct state *state, unsigned context,
                 uint32_t code, struct state *next, struct error *error)
{
    struct position_source *self = (struct position_source *)source;
    const struct follow_walk *walk = &self->walk;
    const struct charset *last_set = NULL; /* the copies of a repeat share their set */
    bool reads = false;
    (void)error;
    walk_state(self, first_set(walk->graph, state->start), state, context);
    next->count = 0;
    for (size_t i = 0; i < walk->count; i++) {
        uint32_t member = walk->found[i];
        if (member >= walk->graph->position_count)
            continue;
        const struct charset *set = walk->graph->positions[member].symbol;
        reads = set == last_set ? reads : charset_has(set, code) || is_tag(self, set);
        last_set = set;
        if (reads)
            next->members[next->count++] = member;
    }
    sort_members(self, next);
    return true;
}

static void destroy(struct state_source *source)
{
    struct position_source *self = (struct position_source *)source;
    follow_walk_free(&self->walk);
    free(self->chosen);
    free(self);
}

struct state_source *position_source_new(const struct follow_graph *graph, bool keep_tags)
{
    struct position_source *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    size_t widest = (size_t)graph->position_count + graph->pattern_count;
    self->source = (struct state_source){widest, accepts, step, .destroy = destroy};
    self->keep_tags = keep_tags;
    self->chosen = calloc(bits_room(widest), sizeof *self->chosen);
    if (!follow_walk_init(&self->walk, graph) || !self->chosen) {
        destroy(&self->source);
        return NULL;
    }
    for (unsigned context = 1; context & CONTEXTS_ALL; context <<= 1) {
        walk_state(self, graph->first_of_all, &(struct state){0}, context);
        self->nullable |= found_marker(&self->walk) ? context : 0;
    }
    return &self->source;
}
