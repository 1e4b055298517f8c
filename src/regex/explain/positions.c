/* The follow sets of a marked expression, and the automaton that they define. As in the paper,
   positions count from 1, and state 0 is the start. */
#include "base/sort.h"
#include "regex/explain/diagram.h"

/* The members of one set, in order, with the contexts in which it has each. */
struct follower_list {
    const struct follow_graph *graph;
    uint32_t *members;
    size_t count;
    uint16_t *contexts; /* by member */
};

static bool begin(struct explainer *explainer, struct follower_list *listing)
{
    const struct follow_graph *graph = follow_build(explainer->arena, &explainer->expr, 1);
    size_t members = (size_t)graph->position_count + 1;
    *listing = (struct follower_list){graph, ARENA_NEW(explainer->arena, uint32_t, members), 0,
                                      ARENA_NEW(explainer->arena, uint16_t, members)};
    return follow_walk_init(&explainer->walk, graph) || error_no_memory(explainer->error);
}

/* Lists first(E!) for state 0, and else the follow set of the state's position. */
static void list_followers(struct follower_list *listing, struct follow_walk *walk, uint32_t state)
{
    const struct follow_graph *graph = listing->graph;
    uint32_t set = state ? graph->positions[state - 1].follow : graph->first_of_all;
    while (listing->count)
        listing->contexts[listing->members[--listing->count]] = 0;
    for (unsigned context = 1; context & CONTEXTS_ALL; context <<= 1) {
        follow_walk_clear(walk);
        follow_walk_add(walk, set, context);
        for (size_t i = 0; i < walk->count; i++) {
            uint32_t member = walk->found[i];
            if (!listing->contexts[member])
                listing->members[listing->count++] = member;
            listing->contexts[member] |= (uint16_t)context;
        }
    }
    sort_numbers(listing->members, listing->count);
}

static void add_followers(struct phrase *text, const struct follower_list *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        uint32_t member = listing->members[i];
        if (member == listing->graph->position_count)
            phrase_add(text, " !");
        else
            phrase_format(text, " %u", member + 1);
        if (listing->contexts[member] != CONTEXTS_ALL) {
            phrase_add(text, "[");
            notation_contexts(text, listing->contexts[member]);
            phrase_add(text, "]");
        }
    }
}

bool explain_follow_sets(struct explainer *explainer, struct phrase *text)
{
    struct follower_list listing;
    if (!begin(explainer, &listing))
        return false;
    for (uint32_t state = 0; state <= listing.graph->position_count; state++) {
        if (state) {
            phrase_format(text, "%u ", state);
            phrase_add(text, notation_set(explainer->notation,
                                          listing.graph->positions[state - 1].symbol));
        }
        phrase_add(text, state ? ":" : "first:");
        list_followers(&listing, &explainer->walk, state);
        add_followers(text, &listing);
        phrase_add(text, "\n");
        if (!explainer_has_room(explainer, 0))
            return false;
    }
    return true;
}

/* The contexts that can lie just before and just after the character that enters a state. */
struct state_contexts {
    unsigned before, after;
};

static struct state_contexts *find_state_contexts(const struct explainer *explainer,
                                                  const struct follow_graph *graph)
{
    struct arena *arena = explainer->arena;
    const struct charset *other = charset_complement(arena, explainer->word, CHAR_LIMIT - 1);
    struct state_contexts *all = ARENA_NEW(arena, struct state_contexts, graph->position_count + 2);
    all[0].after = CONTEXTS_LINE_START;
    all[graph->position_count + 1].before = CONTEXTS_LINE_END;
    for (size_t i = 0; i < graph->position_count; i++)
        for (enum side side = SIDE_WORD; side <= SIDE_OTHER; side++)
            if (charset_overlaps(graph->positions[i].symbol,
                                 side == SIDE_WORD ? explainer->word : other)) {
                all[i + 1].before |= CONTEXTS_BEFORE(side);
                all[i + 1].after |= CONTEXTS_AFTER(side);
            }
    return all;
}

/* Adds "if" and an assertion to the label `subject`, unless it holds in every `possible`
   context. */
static const char *conditional(struct arena *arena, const char *subject, unsigned contexts,
                               unsigned possible)
{
    if (!(possible & ~contexts))
        return subject;
    struct phrase text = {.arena = arena};
    phrase_add(&text, subject);
    phrase_add(&text, "\nif ");
    notation_contexts(&text, contexts);
    return phrase_finish(&text);
}

bool diagram_of_positions(struct explainer *explainer, struct diagram *diagram)
{
    struct arena *arena = explainer->arena;
    struct follower_list listing;
    if (!explainer_has_room(explainer, (size_t)explainer->expr->symbols + 1) ||
        !begin(explainer, &listing))
        return false;
    const struct follow_graph *graph = listing.graph;
    const struct state_contexts *around = find_state_contexts(explainer, graph);
    for (uint32_t from = 0; from <= graph->position_count; from++) {
        struct phrase number = {.arena = arena};
        phrase_format(&number, "%u", from);
        struct diagram_state state = {.label = phrase_finish(&number)};
        list_followers(&listing, &explainer->walk, from);
        for (size_t i = 0; i < listing.count; i++) {
            uint32_t member = listing.members[i];
            unsigned contexts = listing.contexts[member];
            unsigned possible = around[from].after & around[member + 1].before;
            if (!(contexts & possible))
                continue;
            if (member == graph->position_count) {
                state.accepting = true;
                state.label = conditional(arena, state.label, contexts, possible);
                continue;
            }
            const char *symbol = notation_set(explainer->notation, graph->positions[member].symbol);
            struct diagram_edge edge = {from, member + 1,
                                        conditional(arena, symbol, contexts, possible)};
            ARENA_PUSH(arena, diagram->edges, diagram->edge_count, edge);
        }
        ARENA_PUSH(arena, diagram->states, diagram->state_count, state);
        if (!explainer_has_room(explainer, 0))
            return false;
    }
    return true;
}
