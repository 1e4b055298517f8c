/* Runs the rules of a set apart, each by an automaton of its own, so that none can blow up the
   states of another.

   One scan of a block for the rules' triggers gives each rule a list of candidate lines. Then the
   rules take turns: the candidates of one are packed together, and its automaton, usually bit
   streams, reads them in one go. Of a published list only a few rules are ever triggered, and only
   those are compiled.

   With the rules `Chrome/[0-9]+` and `; .{1,100} Build/`, a line that has only "Chrome/" is read by
   the first alone. No line is left out for a rule unless it lacks the rule's triggers, has been
   ruled out by a probe, or is selected already. */
#ifndef BSGREP_REGEX_RULES_RULES_H
#define BSGREP_REGEX_RULES_RULES_H

#include "regex/prefilter/triggers.h"
#include "regex/select/automaton.h"
#include "regex/select/packed_lines.h"

struct rule_list {
    const struct expr **exprs;
    size_t *owners; /* the number that a hit reports for each */
    size_t count;
    const struct text_rules *text_rules;
    /* For each. If it is NULL, a thread finds them itself where `finds_triggers` says so. */
    struct rule_triggers *triggers;
    bool finds_triggers;
    bool crowded;  /* they were put together because they share their triggers */
    bool anchored; /* they were put together because they suit a trie */
};

enum { RULES_FAVOURITES = 6 };

struct rules_state {
    struct arena arena; /* for what is built once */
    const struct rule_triggers *triggers;
    const struct symbol_map *map;
    struct rule *rules;
    size_t rule_count;
    struct arena compiled_arena; /* for the rules' automata; emptied when it grows large */
    size_t dfa_bytes;            /* that the rules' DFAs hold together */

    struct arena index_arena;
    struct trigger_index index;
    struct grams *sample;
    size_t wasted, most_wasted; /* bytes of false candidates; with more, the index is made again */

    /* Rules that select so many lines that it pays to run them first, and scan only what is left.
     */
    struct rule *favourites[RULES_FAVOURITES];
    size_t favourite_count;
    uint32_t round; /* counts the scans */
    struct packed_lines left;

    VECTOR(struct candidate) candidates;
    VECTOR(struct rule *) fired; /* those that have candidates */
    struct automaton_scratch scratch;
    struct packed_lines packed;
    struct odd_lines odd;
    span_list lines;
};

/* Whether a rule is anchored and has no wide gap near its start, so that a DFA soon tells
   that a line does not match it, and needs few states. */
bool rule_suits_trie(const struct expr *expr);

/* Results go to whichever of `marks` and `hits` is not NULL. Lines that are marked already are
   passed over. */
bool rules_run(const struct rule_list *list, struct rules_state *state,
               struct match_context *context, struct block block, uint64_t *marks, hit_list *hits);

void rules_close(struct rules_state *state);

#endif
