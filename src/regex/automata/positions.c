#include "regex/automata/positions.h"

#include <stdlib.h>
#include <string.h>

#include "base/bitmap.h"
#include "base/block.h"
#include "base/sort.h"
#include "base/vector.h"

enum { OPENINGS = 512, FEW_TO_SORT = 16 };

/* What the first set of a long list gives for one context and character. Every step of a search
   needs that, and walking the set again would cost as much as the list is long. */
struct opening {
    uint32_t code;
    unsigned context; /* 0 in a free slot */
    size_t start, count;
};

struct position_source {
    struct state_source source;
    struct follow_walk walk;
    bool keep_tags;
    uint64_t *chosen; /* a bit for each member of the state being made; zero between steps */
    unsigned nullable;
    struct opening *openings;                       /* NULL for a small pattern */
    struct opening firsts[SIDE_COUNT * SIDE_COUNT]; /* for each context, whatever the character */
    VECTOR(uint32_t) opened;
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

/* Drops from the walk's list what cannot read `code`. */
static void keep_readers(struct position_source *self, uint32_t code)
{
    struct follow_walk *walk = &self->walk;
    const struct charset *last_set = NULL;
    bool last_has = false;
    size_t kept = 0;
    for (size_t i = 0; i < walk->count; i++) {
        uint32_t member = walk->found[i];
        bool keep = false;
        if (member < walk->graph->position_count) {
            const struct charset *set = walk->graph->positions[member].symbol;
            keep = last_has =
                set == last_set ? last_has : charset_has(set, code) || is_tag(self, set);
            last_set = set;
        }
        walk->found[kept] = member;
        kept += keep;
    }
    walk->count = kept;
}

/* Keeps the walk's list. */
static bool store_opening(struct position_source *self, struct opening *slot, unsigned context,
                          uint32_t code)
{
    size_t count = self->walk.count;
    if (!VECTOR_RESERVE(&self->opened, self->opened.count + count + 1))
        return false;
    memcpy(self->opened.items + self->opened.count, self->walk.found, count * sizeof(uint32_t));
    *slot = (struct opening){code, context, self->opened.count, count};
    self->opened.count += count;
    return true;
}

static const struct opening *find_opening(struct position_source *self, unsigned context,
                                          uint32_t code)
{
    struct opening *slot = &self->openings[(code + bits_lowest(context) * 127) % OPENINGS];
    if (slot->context == context && slot->code == code)
        return slot;
    struct opening *first = &self->firsts[bits_lowest(context)];
    if (!first->context) {
        walk_state(self, self->walk.graph->first_of_all, &(struct state){0}, context);
        if (!store_opening(self, first, context, 0))
            return NULL;
    }
    memcpy(self->walk.found, self->opened.items + first->start, first->count * sizeof(uint32_t));
    self->walk.count = first->count;
    keep_readers(self, code);
    return store_opening(self, slot, context, code) ? slot : NULL;
}

static void choose(struct position_source *self, const uint32_t *members, size_t count,
                   struct state *next)
{
    for (size_t i = 0; i < count; i++)
        if (!bits_test(self->chosen, members[i])) {
            bits_set(self->chosen, members[i]);
            next->members[next->count++] = members[i];
        }
}

/* Puts the chosen members in order, and clears their bits. */
static void sort_chosen(struct position_source *self, struct state *next)
{
    size_t words = bits_words(self->source.widest);
    if (next->count < words / FEW_TO_SORT) {
        sort_numbers(next->members, next->count);
        for (size_t i = 0; i < next->count; i++)
            bits_clear(self->chosen, next->members[i]);
        return;
    }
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
    uint32_t first = first_set(self->walk.graph, state->start);
    next->count = 0;
    if (state->start == START_ALL && self->openings) {
        const struct opening *opening = find_opening(self, context, code);
        if (!opening)
            return error_no_memory(error);
        choose(self, self->opened.items + opening->start, opening->count, next);
        first = FOLLOW_EMPTY;
    }
    walk_state(self, first, state, context);
    keep_readers(self, code);
    choose(self, self->walk.found, self->walk.count, next);
    sort_chosen(self, next);
    return true;
}

static size_t bytes_held(const struct state_source *source)
{
    return ((const struct position_source *)source)->opened.count * sizeof(uint32_t);
}

static bool flush(struct state_source *source, struct state *kept, size_t count,
                  struct error *error)
{
    struct position_source *self = (struct position_source *)source;
    (void)kept, (void)count, (void)error; /* positions keep their numbers */
    if (self->openings)
        memset(self->openings, 0, OPENINGS * sizeof *self->openings);
    memset(self->firsts, 0, sizeof self->firsts);
    self->opened.count = 0;
    return true;
}

static void destroy(struct state_source *source)
{
    struct position_source *self = (struct position_source *)source;
    follow_walk_free(&self->walk);
    free(self->chosen);
    free(self->openings);
    free(self->opened.items);
    free(self);
}

struct state_source *position_source_new(const struct follow_graph *graph, bool keep_tags)
{
    enum { SMALL_PATTERN = 64 };
    struct position_source *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    size_t widest = (size_t)graph->position_count + graph->pattern_count;
    self->source = (struct state_source){widest, accepts, step, bytes_held, flush, destroy};
    self->keep_tags = keep_tags;
    self->chosen = calloc(bits_room(widest), sizeof *self->chosen);
    if (!follow_walk_init(&self->walk, graph) || !self->chosen ||
        (widest > SMALL_PATTERN && !(self->openings = calloc(OPENINGS, sizeof *self->openings)))) {
        destroy(&self->source);
        return NULL;
    }
    for (unsigned context = 1; context & CONTEXTS_ALL; context <<= 1) {
        walk_state(self, graph->first_of_all, &(struct state){0}, context);
        self->nullable |= found_marker(&self->walk) ? context : 0;
    }
    return &self->source;
}
