/* The offsets of a block at which a match may begin, so that the span DFA need try no others.

   There are three ways, and a chooser times them with the search that follows: the DFA's own scan
   for first bytes; a scan for a literal that opens every match; and an automaton of the reversed
   pattern, which reads the text backwards and gives hardly any false starts. */
#ifndef BSGREP_REGEX_SPANS_SPAN_STARTS_H
#define BSGREP_REGEX_SPANS_SPAN_STARTS_H

#include "regex/prefilter/needles.h"
#include "regex/select/automaton.h"

/* One thread's. It starts as zeros but for the first three. */
struct span_starts {
    const struct expr *pattern;
    const struct text_rules *rules;
    struct match_context *context;
    bool wants_empty;

    const uint64_t *bits; /* of the block in hand, or NULL for any offset */
    struct block block;
    bool improvable; /* whether reading it backwards would give fewer */
    enum { STARTS_IF_THEY_PAY, STARTS_ALWAYS, STARTS_BY_READING_BACKWARDS } demand;
    size_t bytes; /* of all blocks */
    struct chooser chooser;
    size_t way;
    uint64_t began;

    /* What it has learnt of the pattern, once the input was large enough for that. */
    struct arena arena;
    bool analysed;
    const struct expr *expr; /* plain; it matches `lead_in` characters before each match; or NULL */
    const struct expr *whole; /* what `expr` is a prefix of; it replaces a rejected one */
    uint32_t lead_in;         /* the length of a look-behind that the pattern opens with */
    struct needles opening;   /* literals at or near the start of every match, if it has any */
    size_t slack;             /* the most characters before them */
    bool opens_any_text;      /* and not only ASCII */
    double share; /* of the offsets that they leave, in the text that was first sampled */
    struct needle_scan scan;
    size_t aimed_at; /* `bytes` when that was last fitted to the text */
    struct automaton reversed;
    struct automaton_state automaton;
    text_buffer text;
    bitmap found, moved;
};

void starts_close(struct span_starts *starts);

/* Sets starts->bits for a block. With `may_try`, it may take only the first lines, for a trial, and
   leaves those in starts->block. */
bool starts_mark(struct span_starts *starts, struct block block, bool may_try);

/* Says that those starts were too many. The way that gave them is not taken again. */
void starts_reject(struct span_starts *starts);

/* Tells the chooser that the search of that block is over. */
void starts_done(struct span_starts *starts);

#endif
