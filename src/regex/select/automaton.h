/* A list of expressions, compiled for the lazy DFA and if possible for bit streams. Both engines
   select the same lines, so a chooser can switch between them at any line. */
#ifndef BSGREP_REGEX_SELECT_AUTOMATON_H
#define BSGREP_REGEX_SELECT_AUTOMATON_H

#include "regex/alphabet/narrow.h"
#include "regex/automata/follow.h"
#include "regex/bitstream/bitstream.h"
#include "regex/select/slices.h"

struct automaton {
    const struct expr *const *exprs;
    size_t count;
    const struct symbol_map *map;
    const struct follow_graph *graph;     /* NULL if they cannot be marked */
    const struct stream_program *streams; /* or NULL */
    bool by_derivatives;                  /* the DFA's states, else sets of positions */
    bool anchored;
    bool prefers_streams; /* the DFA runs only where the streams give up */
};

/* Automata that have one symbol_map can share this. */
struct automaton_scratch {
    struct streams *streams;
    struct narrow_table *table;
    text_buffer narrow_text;
    bitmap leads, narrow_bits;
};

struct automaton_state {
    struct dfa *dfa;
    struct chooser engines;
    struct automaton_scratch own, *shared; /* the second is used unless it is NULL */
    uint32_t fed;                          /* the DFA's state in a line that comes in windows */
};

/* None of `exprs` may need the backtracker. `whole` is for the bit streams: an expression that
   gives the same results as their union, or NULL for no streams. */
struct automaton automaton_build(struct match_plan *plan, const struct expr *const *exprs,
                                 size_t count, const struct expr *whole,
                                 const struct text_rules *rules);

/* The same over an alphabet that tells apart all that `exprs` do. */
struct automaton automaton_over(struct match_plan *plan, const struct expr *const *exprs,
                                size_t count, const struct expr *whole,
                                const struct symbol_map *map);
void automaton_close(struct automaton_state *state);
void automaton_scratch_close(struct automaton_scratch *scratch);

/* A new DFA that reads from `source`, or NULL. */
struct dfa *automaton_new_dfa(const struct automaton *automaton, struct match_context *context,
                              struct state_source *source);

/* The state's own DFA, or NULL. */
struct dfa *automaton_dfa(const struct automaton *automaton, struct automaton_state *state,
                          struct match_context *context);

bool automaton_mark(const struct automaton *automaton, struct automaton_state *state,
                    struct match_context *context, struct block block, uint64_t *marks);

/* The bytes that it needs a window to repeat. */
size_t automaton_overlap(const struct automaton *automaton, const struct match_plan *plan);

bool automaton_feed(const struct automaton *automaton, struct automaton_state *state,
                    struct match_context *context, struct line_window window, bool *matched);

/* For an automaton of reversed expressions, built without the CRLF rule: sets the bit of each
   offset at which a match begins, in lines that end by `rules`. */
bool automaton_mark_starts(const struct automaton *reversed, struct automaton_state *state,
                           struct match_context *context, const struct text_rules *rules,
                           struct block block, text_buffer *backwards, uint64_t *starts);

void automaton_explain(const struct automaton *automaton, const struct match_plan *plan, FILE *out);

#endif
