/* Marks the offsets of a block at which a match may begin, so that the span DFA tries no others.

   There are three ways, which a chooser times together with the search that follows: the DFA's own
   scan for first bytes; a scan for a literal that opens every match; and an automaton that reads
   the text backwards with the pattern reversed, as RE2 does. For .{3}x on "abcdx" the last marks
   only the b. Every way marks all true starts. A way with too many false ones is rejected for a
   more exact one, and in the end for the whole pattern reversed. */
#ifndef BSGREP_REGEX_SPANS_SPAN_STARTS_H
#define BSGREP_REGEX_SPANS_SPAN_STARTS_H

#include "regex/prefilter/needles.h"
#include "regex/select/automaton.h"

/* For one thread. Set the first four fields, and zero the rest. */
struct span_starts {
    const struct expr *pattern;
    const struct text_rules *rules;
    struct match_context *context;
    bool wants_empty;

    const uint64_t *bits; /* of the block in hand, or NULL for any offset */
    struct block block;
    bool improvable; /* whether a more exact way is left */
    enum {
        STARTS_IF_THEY_PAY,
        STARTS_ALWAYS,
        STARTS_BY_READING_BACKWARDS,
        STARTS_EXACTLY, /* set before the first block, for a plain pattern: no false start is marked
                         */
    } demand;
    size_t bytes; /* of all blocks */
    struct chooser chooser;
    size_t way;
    uint64_t began;

    /* The analysis of the pattern, which is made once the input is large enough to repay it. */
    struct arena arena;
    bool analysed;
    const struct expr *expr;  /* matches `lead_in` characters before each match; or NULL */
    const struct expr *whole; /* what `expr` is a prefix of; it replaces a rejected one */
    uint32_t lead_in;         /* the length of a look-behind that the pattern opens with */
    struct needles opening;   /* literals at or near the start of every match, if it has any */
    size_t slack;             /* the most characters before them */
    bool opens_any_text;      /* the literals also serve in text that is not ASCII */
    double share;             /* of the offsets that the literals mark, in the first sample */
    struct needle_scan scan;
    size_t aimed_at; /* `bytes` when `scan` was last tuned to the text */
    struct automaton reversed;
    struct automaton_state automaton;
    text_buffer text;
    bitmap found, moved;
};

void starts_close(struct span_starts *starts);

/* Sets starts->bits for a block. With `may_try`, it may take only the first lines, for a trial, and
   leaves those in starts->block. */
bool starts_mark(struct span_starts *starts, struct block block, bool may_try);

/* Reports that the marked starts were too many, so that a more exact way is taken from now on. */
void starts_reject(struct span_starts *starts);

/* Tells the chooser that the search of that block is over. */
void starts_done(struct span_starts *starts);

#endif
