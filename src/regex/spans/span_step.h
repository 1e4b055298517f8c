/* One step of the span DFA, worked out from the follow lists. */
#ifndef BSGREP_REGEX_SPANS_SPAN_STEP_H
#define BSGREP_REGEX_SPANS_SPAN_STEP_H

#include "regex/spans/span_dfa.h"

/* A boundary between two symbols, with the outcomes of the tests made there. */
struct boundary {
    uint32_t before, after;
    const struct edge_test *test; /* the last, or NULL */
    bool outcome;
};

struct stepper {
    /* What a step gives. If `needed` is a node, that has to be tested first and the rest is void.
     */
    uint32_t needed;
    bool matched;
    struct state_key next;
    struct thread_source *sources; /* of the match, and then of each thread */

    uint32_t *threads;
    uint32_t *seen, *listed, round;
    uint32_t *best_copy; /* for each repeat, the thread with the most copies left so far */
    struct pending_node {
        uint32_t node;
        uint64_t tags;
    } * stack;
};

struct stepper *stepper_new(struct arena *arena, const struct follow_lists *lists);

/* Leaves the results in dfa->walk. */
void span_step(struct span_dfa *dfa, const struct state_key *from, struct boundary boundary);

/* Whether the symbol before can matter to these threads. If not, `before` is the end symbol. */
bool span_looks_back(const struct state_key *key);

static inline bool span_tracks_tags(const struct span_dfa *dfa, const struct state_key *key)
{
    return dfa->lists->has_tags && key->goal != GOAL_ANY;
}

#endif
