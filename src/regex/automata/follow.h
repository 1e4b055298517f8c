/* The position automaton of marked expressions: Berry and Sethi's Algorithm 4.4, which gives the
   automaton that Glushkov described. Each symbol of the expression is a state, its "position", and
   the edges from it go to the positions that may follow it:

       (ab|b)*a      first: 1 3 4      1 a: 2      2 b: 1 3 4      3 b: 1 3 4      4 a: !

   Written out, follow sets can take quadratic space. But Proposition 4.3 only ever adds a `first`
   set to an inherited one, so here each set is a node in a graph of unions, of linear size. An
   assertion is a condition on an edge of that graph. Read-only once built, so threads share it. */
#ifndef BSGREP_REGEX_AUTOMATA_FOLLOW_H
#define BSGREP_REGEX_AUTOMATA_FOLLOW_H

#include "regex/syntax/expr.h"

/* A set is named by a number. One below position_count is that position alone, and positions are
   numbered from 0 as written. The next pattern_count are the end markers, the paper's `!`, one for
   each pattern. The rest are unions. */
#define FOLLOW_EMPTY UINT32_MAX

struct position {
    const struct charset *symbol;
    uint32_t follow;
};

/* `always`, and in `contexts` also `guarded`. */
struct follow_union {
    uint32_t always, guarded;
    unsigned contexts;
};

struct follow_graph {
    const struct position *positions;
    const struct follow_union *unions;
    const uint32_t *first; /* first(E!) of each pattern */
    uint32_t first_of_all;
    uint32_t position_count, pattern_count, union_count;
};

/* Marks the plain expressions `patterns` and computes their first and follow sets. */
const struct follow_graph *follow_build(struct arena *arena, const struct expr *const *patterns,
                                        size_t count);

/* One thread's scratch for listing the members of sets. */
struct follow_walk {
    const struct follow_graph *graph;
    uint32_t *found; /* positions and end markers, each once, in no order */
    size_t count;
    uint32_t *seen, *stack;
    uint32_t round;
};

/* False if memory ran out. Free it either way. */
bool follow_walk_init(struct follow_walk *walk, const struct follow_graph *graph);
void follow_walk_free(struct follow_walk *walk);

/* Empties `found`. */
void follow_walk_clear(struct follow_walk *walk);

/* Adds to `found` what `set` holds in `context`, a single CONTEXT bit. */
void follow_walk_add(struct follow_walk *walk, uint32_t set, unsigned context);

#endif
