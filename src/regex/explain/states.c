/* Builds in full the deterministic automata that a search builds only as far as its input needs. */
#include <string.h>

#include "regex/alphabet/alphabet.h"
#include "regex/automata/derivative.h"
#include "regex/automata/positions.h"
#include "regex/explain/diagram.h"

enum { BUCKETS = 4096, MOST_LISTED = 8 };

#define NO_STATE UINT32_MAX

struct known_state {
    struct state state;
    enum side before;
    uint32_t older; /* 1 + the next state in its hash bucket, or 0 */
};

struct explorer {
    struct explainer *explainer;
    struct diagram *diagram;
    const struct alphabet *alphabet;
    struct charset *symbols; /* for each symbol, its characters that a line can hold */
    bool sees_before;        /* some assertion looks at what comes before it */
    struct known_state *states;
    size_t count;
    uint32_t *buckets;
    uint32_t *members; /* of the state being made */
    uint32_t *targets; /* of the current state, by symbol */
};

static bool sees_before(const struct expr *expr)
{
    for (size_t i = 0; i < expr->count; i++)
        if (sees_before(expr->children[i]))
            return true;
    return expr->kind == EXPR_EMPTY &&
           expr->contexts != (expr->contexts & CONTEXTS_LINE_START) * CONTEXTS_LINE_END;
}

static struct charset *split_universe(const struct explainer *explainer,
                                      const struct alphabet *alphabet)
{
    const struct charset *universe = notation_universe(explainer->notation);
    uint32_t last = universe->ranges[universe->count - 1].last;
    struct charset *symbols = ARENA_NEW(explainer->arena, struct charset, alphabet->count);
    for (size_t i = 0; i < alphabet->interval_count; i++) {
        const struct interval *interval = &alphabet->intervals[i];
        struct char_range range = {interval[0].first, interval[1].first - 1};
        /* A stray byte that the pattern names lies beyond the universe. */
        bool stray = range.first >= CHAR_STRAY &&
                     alphabet->samples[interval->symbol] == range.first &&
                     range.first == range.last;
        range.last = range.last < last || stray ? range.last : last;
        if (range.first > range.last)
            continue;
        struct charset *symbol = &symbols[interval->symbol];
        struct char_range *ranges = (struct char_range *)symbol->ranges;
        ARENA_PUSH(explainer->arena, ranges, symbol->count, range);
        symbol->ranges = ranges;
    }
    return symbols;
}

static uint32_t number_of(struct explorer *explorer, struct state state, enum side before)
{
    struct arena *arena = explorer->explainer->arena;
    size_t size = state.count * sizeof *state.members;
    size_t hash = 0;
    for (size_t i = 0; i < state.count; i++)
        hash = hash * 31 + state.members[i];
    before = explorer->sees_before ? before : SIDE_EDGE;
    uint32_t *bucket = &explorer->buckets[hash % BUCKETS];
    for (uint32_t link = explorer->count ? *bucket : 0; link;
         link = explorer->states[link - 1].older) {
        const struct known_state *known = &explorer->states[link - 1];
        if (known->before == before && known->state.count == state.count &&
            !memcmp(known->state.members, state.members, size))
            return link - 1;
    }
    state.members = memcpy(ARENA_NEW(arena, uint32_t, state.count + 1), state.members, size);
    ARENA_PUSH(arena, explorer->states, explorer->count,
               ((struct known_state){state, before, *bucket}));
    *bucket = (uint32_t)explorer->count;
    return *bucket - 1;
}

static bool find_targets(struct explorer *explorer, struct known_state from)
{
    const struct alphabet *alphabet = explorer->alphabet;
    struct explainer *explainer = explorer->explainer;
    struct state_source *source = explainer->source;
    for (size_t i = 0; i < alphabet->count; i++) {
        struct state next = {START_NONE, 0, explorer->members};
        enum side side = alphabet->sides[i];
        if (explorer->symbols[i].count &&
            !source->step(source, &from.state, CONTEXT(from.before, side), alphabet->samples[i],
                          &next, explainer->error))
            return false;
        explorer->targets[i] = next.count ? number_of(explorer, next, side) : NO_STATE;
        if (!explainer_has_room(explainer, explorer->count))
            return false;
    }
    return true;
}

/* One edge for each target, with all the symbols that lead there. */
static void add_edges(struct explorer *explorer, uint32_t from)
{
    struct explainer *explainer = explorer->explainer;
    struct diagram *diagram = explorer->diagram;
    uint32_t *targets = explorer->targets;
    for (size_t i = 0; i < explorer->alphabet->count; i++) {
        if (targets[i] == NO_STATE)
            continue;
        const struct charset *set = &explorer->symbols[i];
        for (size_t j = i + 1; j < explorer->alphabet->count; j++)
            if (targets[j] == targets[i]) {
                set = charset_union(explainer->arena, set, &explorer->symbols[j]);
                targets[j] = NO_STATE;
            }
        struct diagram_edge edge = {from, targets[i], notation_set(explainer->notation, set)};
        ARENA_PUSH(explainer->arena, diagram->edges, diagram->edge_count, edge);
    }
}

/* Adds the states with no labels. */
static bool explore(struct explorer *explorer, struct state start)
{
    struct explainer *explainer = explorer->explainer;
    struct arena *arena = explainer->arena;
    struct state_source *source = explainer->source;
    struct diagram *diagram = explorer->diagram;
    uint8_t terminator = charset_has(notation_universe(explainer->notation), 0) ? '\n' : 0;
    explorer->alphabet =
        alphabet_build(arena, &explainer->expr, 1, explainer->word, &terminator, 1);
    explorer->symbols = split_universe(explainer, explorer->alphabet);
    explorer->symbols[alphabet_symbol(explorer->alphabet, terminator)].count = 0;
    explorer->sees_before = sees_before(explainer->expr);
    explorer->buckets = ARENA_NEW(arena, uint32_t, BUCKETS);
    explorer->members = ARENA_NEW(arena, uint32_t, source->widest);
    explorer->targets = ARENA_NEW(arena, uint32_t, explorer->alphabet->count);
    for (uint32_t i = number_of(explorer, start, SIDE_EDGE); i < explorer->count; i++) {
        struct known_state from = explorer->states[i];
        bool accepting = source->accepts(source, &from.state, CONTEXT(from.before, SIDE_EDGE));
        ARENA_PUSH(arena, diagram->states, diagram->state_count,
                   (struct diagram_state){.accepting = accepting});
        if (!find_targets(explorer, from))
            return false;
        add_edges(explorer, i);
    }
    return true;
}

/* A state after a word character differs from the same one after any other. */
static const char *with_side(struct phrase *text, const struct known_state *known, const char *gap)
{
    if (known->before == SIDE_WORD)
        phrase_format(text, "%safter \\w", gap);
    return phrase_finish(text);
}

bool diagram_of_subsets(struct explainer *explainer, struct diagram *diagram)
{
    struct explorer explorer = {.explainer = explainer, .diagram = diagram};
    explainer->source =
        position_source_new(follow_build(explainer->arena, &explainer->expr, 1), false);
    if (!explainer->source)
        return error_no_memory(explainer->error);
    if (!explore(&explorer, (struct state){START_ALL, 0, &(uint32_t){0}}))
        return false;
    for (size_t i = 0; i < explorer.count; i++) {
        const struct state *state = &explorer.states[i].state;
        struct phrase text = {.arena = explainer->arena};
        phrase_add(&text, state->count ? "" : "0");
        for (size_t j = 0; j < state->count && j < MOST_LISTED; j++)
            phrase_format(&text, "%s%u", j == 0 ? "" : j % 3 ? "," : ",\n", state->members[j] + 1);
        phrase_add(&text, state->count > MOST_LISTED ? ",..." : "");
        diagram->states[i].label = with_side(&text, &explorer.states[i], "\n");
    }
    return true;
}

bool diagram_of_derivatives(struct explainer *explainer, struct diagram *diagram)
{
    struct explorer explorer = {.explainer = explainer, .diagram = diagram};
    explainer->source = derivative_source_new(&explainer->expr, 1);
    if (!explainer->source)
        return error_no_memory(explainer->error);
    uint32_t whole;
    const struct terms *terms = derivative_source_terms(explainer->source, &whole);
    if (!explore(&explorer, (struct state){START_NONE, 1, &whole}))
        return false;
    for (size_t i = 0; i < explorer.count; i++) {
        struct phrase text = {.arena = explainer->arena};
        phrase_add(&text, notation_term(explainer->arena, explainer->notation, terms,
                                        explorer.states[i].state.members[0]));
        diagram->states[i].legend = with_side(&text, &explorer.states[i], "  ");
    }
    return true;
}
