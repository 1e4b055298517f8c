/* Tells which lines some expressions match: an automaton, and the literal filters that may stand in
   front of it. */
#ifndef BSGREP_REGEX_MATCH_RECOGNIZER_H
#define BSGREP_REGEX_MATCH_RECOGNIZER_H

#include "regex/match/packed_lines.h"
#include "regex/match/rules.h"
#include "regex/prefilter/needles.h"

enum { RECOGNIZER_SETS = 3, RECOGNIZER_SCANS = 5 };

struct recognizer {
    struct automaton automaton; /* a long union is taken apart into several of its expressions */
    const size_t *owners;       /* the number that a hit reports for each of those */
    struct needles needles[RECOGNIZER_SETS];
    size_t set_count;
    const struct rule_index *index; /* or NULL */
    const struct recognizer *rest;  /* for what the index does not cover, or NULL */
    struct odd_spellings odd;       /* of all those literals */
};

struct route {
    enum { ROUTE_NEEDLES, ROUTE_RULES, ROUTE_ENGINE } kind;
    double cost;                               /* a guess, in cycles for each byte */
    struct needle_scan scans[RECOGNIZER_SETS]; /* a line must pass them all */
    size_t scan_count;
};

struct recognizer_state {
    struct automaton_state automaton;
    struct rarity rarity;
    size_t samples, bytes_since_sampled;
    struct route routes[CHOOSER_MOST_WAYS];
    struct chooser chooser;
    struct blank_bitmap passed;
    bitmap odd, spare, matching;
    bitmap places, ends;
    struct needle_places found; /* by the last look, for the next route */
    struct needle_scan skimmers[RECOGNIZER_SETS];
    struct packed_lines packed;
    struct rules_state rules;
    struct recognizer_state *rest;
    struct dfa *collector; /* keeps end markers, to tell which expressions matched */
};

/* None of `exprs` may need the backtracker. With `for_which`, recognizer_which will be called. */
const struct recognizer *recognizer_build(struct plan *plan, const struct expr *const *exprs,
                                          const size_t *owners, size_t count,
                                          const struct text_rules *rules, bool for_which);
void recognizer_close(struct recognizer_state *state);

/* Fills in the routes worth trying on text of this rarity, best guess first, and returns their
   number. */
size_t recognizer_routes(const struct recognizer *recognizer, const struct plan *plan,
                         const struct rarity *rarity, struct route routes[CHOOSER_MOST_WAYS]);

bool recognizer_mark(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct block block, uint64_t *marks);

/* As scanner_prescan and scanner_mark_prescanned. */
bool recognizer_prescan(struct recognizer_state *state, const struct match_context *context,
                        struct first_pass pass, struct text_flags *text_flags);
bool recognizer_mark_prescanned(const struct recognizer *recognizer, struct recognizer_state *state,
                                struct match_context *context, struct block block, uint64_t *marks,
                                bool *any);

/* For a block of one line: finds whether it matches, and which of the first `sets` sets of needles
   it lacks. */
bool recognizer_skim(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct block line, size_t sets, clues *found);

/* Appends hits, in no order and perhaps with repeats. */
bool recognizer_which(const struct recognizer *recognizer, struct recognizer_state *state,
                      struct match_context *context, struct block block, hit_list *hits);

void recognizer_explain(const struct recognizer *recognizer, const struct plan *plan, FILE *out);

#endif
