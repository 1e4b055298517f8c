#include "regex/automata/follow.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct graph_builder {
    struct arena *arena;
    struct position *positions;
    struct follow_union *unions;
    size_t union_count;
    uint32_t first_union;
    /* Follow sets flow from right to left, so positions are numbered downwards. */
    uint32_t unmarked;
};

static uint32_t new_union(struct graph_builder *builder, struct follow_union node)
{
    ARENA_PUSH(builder->arena, builder->unions, builder->union_count, node);
    return builder->first_union + (uint32_t)builder->union_count - 1;
}

/* The paper's `a U delta . b`, where delta is a set of contexts. */
static uint32_t unite(struct graph_builder *builder, uint32_t a, unsigned delta, uint32_t b)
{
    if (!delta || b == FOLLOW_EMPTY)
        return a;
    if (a == FOLLOW_EMPTY && delta == CONTEXTS_ALL)
        return b;
    return new_union(builder, (struct follow_union){a, b, delta});
}

static uint32_t follow(struct graph_builder *builder, const struct expr *expr, uint32_t after);

/* F(E*, S) = F(E, first(E) U S). The union is made before first(E) is known. */
static uint32_t follow_loop(struct graph_builder *builder, const struct expr *body, uint32_t after)
{
    uint32_t again = new_union(builder, (struct follow_union){FOLLOW_EMPTY, after, CONTEXTS_ALL});
    uint32_t first = follow(builder, body, again);
    builder->unions[again - builder->first_union].always = first;
    return first;
}

/* Unrolls E{2,4} as EE(E(E)?)? and E{2,} as EE+, from the last copy to the first. */
static uint32_t follow_repeat(struct graph_builder *builder, const struct expr *expr,
                              uint32_t after)
{
    const struct expr *body = expr->children[0];
    uint32_t copies = expr->symbols / body->symbols;
    uint32_t first = FOLLOW_EMPTY;
    unsigned nullable = CONTEXTS_ALL;
    for (uint32_t copy = copies; copy > 0; copy--) {
        uint32_t head = copy == copies && expr->max == EXPR_UNBOUNDED
                            ? follow_loop(builder, body, after)
                            : follow(builder, body, unite(builder, first, nullable, after));
        first = unite(builder, head, body->nullable, first);
        nullable = copy > expr->min ? CONTEXTS_ALL : body->nullable;
    }
    return first;
}

/* F(E, S) of Proposition 4.3: gives each position of `expr` its follow set, where `after` may
   follow the whole. Returns first(E), as the paper's Typol rules do. */
static uint32_t follow(struct graph_builder *builder, const struct expr *expr, uint32_t after)
{
    uint32_t first = FOLLOW_EMPTY;
    unsigned nullable = CONTEXTS_ALL;
    if (!expr->symbols) /* F(1, S) and F(0, S) are empty */
        return first;
    switch (expr->kind) {
    case EXPR_SET: /* F(a, S) = <a, S> */
        builder->positions[--builder->unmarked] = (struct position){expr->set, after};
        return builder->unmarked;
    case EXPR_UNION: /* F(E1 + E2, S) = F(E1, S) U F(E2, S) */
        for (size_t i = expr->count; i-- > 0;)
            first = unite(builder, follow(builder, expr->children[i], after), CONTEXTS_ALL, first);
        return first;
    case EXPR_CONCAT: /* F(E1 . E2, S) = F(E1, first(E2) U delta(E2) . S) U F(E2, S) */
        for (size_t i = expr->count; i-- > 0;) {
            const struct expr *left = expr->children[i];
            uint32_t head = follow(builder, left, unite(builder, first, nullable, after));
            first = unite(builder, head, left->nullable, first);
            nullable &= left->nullable;
        }
        return first;
    default:
        assert(expr->kind == EXPR_REPEAT);
        return follow_repeat(builder, expr, after);
    }
}

const struct follow_graph *follow_build(struct arena *arena, const struct expr *const *patterns,
                                        size_t count)
{
    struct follow_graph *graph = ARENA_NEW(arena, struct follow_graph, 1);
    for (size_t i = 0; i < count; i++)
        graph->position_count += patterns[i]->symbols;
    graph->pattern_count = (uint32_t)count;
    struct graph_builder builder = {
        .arena = arena,
        .positions = ARENA_NEW(arena, struct position, graph->position_count),
        .first_union = graph->position_count + graph->pattern_count,
        .unmarked = graph->position_count,
    };
    uint32_t *first = ARENA_NEW(arena, uint32_t, count);
    graph->first_of_all = FOLLOW_EMPTY;
    for (uint32_t i = graph->pattern_count; i-- > 0;) {
        uint32_t marker = graph->position_count + i;
        first[i] =
            unite(&builder, follow(&builder, patterns[i], marker), patterns[i]->nullable, marker);
        graph->first_of_all = unite(&builder, first[i], CONTEXTS_ALL, graph->first_of_all);
    }
    assert(builder.unmarked == 0);
    graph->positions = builder.positions;
    graph->unions = builder.unions;
    graph->union_count = (uint32_t)builder.union_count;
    graph->first = first;
    return graph;
}

static size_t member_count(const struct follow_graph *graph)
{
    return (size_t)graph->position_count + graph->pattern_count;
}

bool follow_walk_init(struct follow_walk *walk, const struct follow_graph *graph)
{
    *walk = (struct follow_walk){
        .graph = graph,
        .found = malloc((member_count(graph) + 1) * sizeof *walk->found),
        .seen = calloc(member_count(graph) + graph->union_count + 1, sizeof *walk->seen),
        .stack = malloc((graph->union_count + (size_t)1) * sizeof *walk->stack),
        .round = 1,
    };
    return walk->found && walk->seen && walk->stack;
}

void follow_walk_free(struct follow_walk *walk)
{
    free(walk->found);
    free(walk->seen);
    free(walk->stack);
}

void follow_walk_clear(struct follow_walk *walk)
{
    walk->count = 0;
    if (++walk->round == 0) {
        size_t sets = member_count(walk->graph) + walk->graph->union_count;
        memset(walk->seen, 0, sets * sizeof *walk->seen);
        walk->round = 1;
    }
}

void follow_walk_add(struct follow_walk *walk, uint32_t set, unsigned context)
{
    size_t members = member_count(walk->graph);
    for (size_t depth = 0;;) {
        if (set != FOLLOW_EMPTY && walk->seen[set] != walk->round) {
            walk->seen[set] = walk->round;
            if (set >= members) {
                const struct follow_union *node = &walk->graph->unions[set - members];
                if (node->contexts & context)
                    walk->stack[depth++] = node->guarded;
                set = node->always;
                continue;
            }
            walk->found[walk->count++] = set;
        }
        if (!depth)
            return;
        set = walk->stack[--depth];
    }
}
