/* A list of rules: many expressions, each run only on the lines that have its literal. */
#ifndef BSGREP_REGEX_MATCH_RULES_H
#define BSGREP_REGEX_MATCH_RULES_H

#include "regex/automata/glushkov.h"
#include "regex/match/automaton.h"
#include "regex/prefilter/dictionary.h"
#include "regex/prefilter/literals.h"

struct rule_index {
    const struct dictionary *dictionary;
    const struct trigger *triggers; /* beside the dictionary's strings */
    const size_t *uncovered;        /* the expressions that have no literal worth looking for */
    size_t uncovered_count;
};

struct rules_state {
    struct rule *rules; /* one for each expression */
    size_t rule_count;
    struct follow_walk walk;
    size_t nfa_bytes;
    uint64_t base; /* the bytes of all earlier blocks, which keeps their lines apart */
};

/* `plain` has, for each expression of the automaton, itself or else a relaxed form. NULL if none
   has a literal. Odd spellings are left to the caller. */
const struct rule_index *rules_build(struct plan *plan, struct literal_finder *finder,
                                     const struct automaton *automaton,
                                     const struct expr *const *plain);
void rules_close(struct rules_state *state);

struct rules_job {
    const struct rule_index *index;
    struct rules_state *state;
    const struct automaton *automaton;
    struct dfa *dfa;
    struct match_context *context;
    /* Where results go: one of these is NULL. A hit names the expression. */
    uint64_t *marks;
    hit_list *hits;
};

/* Sets `gave_up`, with only part of the results in, if running all expressions at once would have
   been quicker. */
bool rules_run(const struct rules_job *job, struct block block, bool *gave_up);

#endif
