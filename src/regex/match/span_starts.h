/* The offsets of a block at which a match may begin, so that the span DFA need try no others.

   There are three ways, and a chooser times them with the search that follows: the DFA's own scan
   for first bytes; a scan for a literal that opens every match; and an automaton of the reversed
   pattern, which reads the text backwards and gives hardly any false starts. */
#ifndef BSGREP_REGEX_MATCH_SPAN_STARTS_H
#define BSGREP_REGEX_MATCH_SPAN_STARTS_H

#include "regex/match/automaton.h"
#include "regex/prefilter/needles.h"

struct starts {
    const struct text_rules *rules;
    const struct expr *expr; /* plain; it matches `lead_in` characters before each match; or NULL */
    uint32_t lead_in;        /* the length of a look-behind that the pattern opens with */
    const struct needles *opening; /* literals at or near the start of every match, or NULL */
    size_t slack;                  /* the most characters before them */
    bool opens_any_text;           /* and not only ASCII */
};

struct starts_state {
    const uint64_t *bits; /* of the block in hand, or NULL for any offset */
    struct block block;
    size_t bytes;            /* of all blocks */
    struct needle_scan scan; /* for the opening */
    size_t aimed_at;         /* `bytes` when that was last fitted to the text */
    bool rare;               /* the opening, in that text */
    bool insists;            /* set by the caller: from here on, read backwards */
    struct chooser chooser;
    size_t way;
    uint64_t began;
    bool built;
    struct arena arena;
    struct automaton reversed;
    struct automaton_state automaton;
    text_buffer text;
    bitmap found, moved;
};

const struct starts *starts_build(struct plan *plan, const struct expr *expr,
                                  const struct text_rules *rules);
void starts_close(struct starts_state *state);

/* Chooses the way for the next block, if starts->expr is not NULL. It may lower `*limit`, the bytes
   for a trial. With NULL it makes no trial. */
void starts_choose(const struct starts *starts, struct starts_state *state,
                   struct match_context *context, size_t *limit);

/* Sets state->bits for that block. */
bool starts_mark(const struct starts *starts, struct starts_state *state,
                 struct match_context *context, struct block block);

/* Tells the chooser that the search of that block is over. */
void starts_done(struct starts_state *state);

#endif
