/* What the lazy DFA asks of a source of states. There are two sources: sets of positions
   (Algorithm 4.4) and derivatives (Algorithm 2.5). A source belongs to one thread. */
#ifndef BSGREP_REGEX_AUTOMATA_STATES_H
#define BSGREP_REGEX_AUTOMATA_STATES_H

#include "base/error.h"

/* Values of state.start beside the index of one pattern. */
#define START_NONE UINT32_MAX
#define START_ALL (UINT32_MAX - 1)

/* The union of the whole pattern or patterns that `start` names, and of `members`. Keeping the
   start apart keeps the states of a long list small. */
struct state {
    uint32_t start;
    uint32_t count; /* 0 where nothing but the start can still match */
    uint32_t *members;
};

struct state_source {
    /* The most members that a state can have. */
    size_t widest;

    /* Whether `state` matches the empty string in `context`, a single CONTEXT bit. */
    bool (*accepts)(struct state_source *source, const struct state *state, unsigned context);

    /* Sets next->members, which has room for `widest`, and next->count to what follows `state`
       when it reads `code` from a place in `context`. Equal states get equal arrays. */
    bool (*step)(struct state_source *source, const struct state *state, unsigned context,
                 uint32_t code, struct state *next, struct error *error);

    /* The bytes held for states made since the last flush, which count against the cache. This and
       `flush` are NULL if a source keeps nothing for its states. */
    size_t (*bytes_held)(const struct state_source *source);

    /* Forgets all states but these, whose members it may renumber in place. */
    bool (*flush)(struct state_source *source, struct state *kept, size_t count,
                  struct error *error);

    void (*destroy)(struct state_source *source);
};

static inline size_t state_source_bytes(const struct state_source *source)
{
    return source && source->bytes_held ? source->bytes_held(source) : 0;
}

#endif
