/* What the parts of --explain share: one makes a diagram of an automaton, and another prints it.
   All of it runs under arena_try. */
#ifndef BSGREP_REGEX_EXPLAIN_DIAGRAM_H
#define BSGREP_REGEX_EXPLAIN_DIAGRAM_H

#include <stdio.h>

#include "regex/automata/follow.h"
#include "regex/automata/states.h"
#include "regex/explain/notation.h"

enum { EXPLAIN_MOST_STATES = 10000, EXPLAIN_MOST_BYTES = 48 << 20 };

struct explainer {
    struct arena *arena;
    struct notation *notation;
    const struct expr *expr;
    const struct charset *word;
    struct error *error;
    /* On the heap, so whoever called arena_try frees them. */
    struct follow_walk walk;
    struct state_source *source;
};

struct diagram_state {
    const char *label;  /* NULL for its number */
    const char *legend; /* too long for a label; or NULL */
    bool accepting;
};

struct diagram_edge {
    uint32_t from, to;
    const char *label;
};

/* State 0 is the start. */
struct diagram {
    struct diagram_state *states;
    size_t state_count;
    struct diagram_edge *edges;
    size_t edge_count;
};

/* False, with the error set, if so many states or the memory taken so far are too much to show. */
bool explainer_has_room(const struct explainer *explainer, size_t states);

bool explain_follow_sets(struct explainer *explainer, struct phrase *text);

/* The same in order of preference, with the places where `groups` open and close. */
bool explain_follow_lists(struct explainer *explainer, const uint32_t *groups, size_t group_count,
                          struct phrase *text);

/* Algorithm 4.4, its subset construction, and Algorithm 2.5. */
bool diagram_of_positions(struct explainer *explainer, struct diagram *diagram);
bool diagram_of_subsets(struct explainer *explainer, struct diagram *diagram);
bool diagram_of_derivatives(struct explainer *explainer, struct diagram *diagram);

/* In Graphviz's DOT, without the states that are on no path from the start to acceptance. */
void diagram_print(struct arena *arena, const struct diagram *diagram, FILE *out);

#endif
