/* Trees made from other trees. The results live in `arena` and may share parts with `expr`. */
#ifndef BSGREP_REGEX_SYNTAX_REWRITE_H
#define BSGREP_REGEX_SYNTAX_REWRITE_H

#include "regex/syntax/expr.h"

/* Matches each string of `expr` backwards, assertions mirrored. It may need only derivatives. */
const struct expr *rewrite_reversed(struct arena *arena, const struct expr *expr);

/* A regular expression that matches somewhere in every line in which `expr` does, and in as few
   others as is easily had. `exact` tells whether it is known to match in no other. */
const struct expr *rewrite_relaxed(struct arena *arena, const struct expr *expr, bool *exact);

/* Like rewrite_relaxed, but the result has a match starting wherever a match of `expr` starts. */
const struct expr *rewrite_relaxed_at_start(struct arena *arena, const struct expr *expr);

/* Replaces each call, such as (?1), by a copy of the group that it calls. Matches and groups stay
   the same. Returns `expr` itself if a call is recursive, or if anything else needs the
   backtracker. The caller must check the size of the result. */
const struct expr *rewrite_without_calls(struct arena *arena, const struct expr *expr);

/* Puts VERB_DISCARD for each (*SKIP)(*FAIL) that ends a branch outside looks and atomic groups.
   Such a branch acts as a match that is not reported: the search goes on from its end. */
const struct expr *rewrite_with_discards(struct arena *arena, const struct expr *expr);

/* Expands recursive calls `levels` deep, or less if the result would be large, and leaves the
   deeper calls in place. NULL if anything but calls and VERB_DISCARD needs a budget. */
const struct expr *rewrite_unrolled(struct arena *arena, const struct expr *expr, unsigned levels);

/* The same language as the regular `expr`, in a form that is cheaper to run: nested lists
   flattened, unions of sets merged, common prefixes of alternatives shared, and neighbouring copies
   or repeats of one set joined into one repeat. Order of preference is not kept. */
const struct expr *rewrite_simplified(struct arena *arena, const struct expr *expr);

/* Selects the same lines as the regular `expr`, without what cannot matter at its two ends:
   `.*x[0-9]+` becomes `x[0-9]`, and so does `^.*x[0-9].*$` where `.` matches all that a line can
   hold. Spans are not kept. */
const struct expr *rewrite_trimmed(struct arena *arena, const struct expr *expr,
                                   enum encoding encoding, uint8_t terminator);

#endif
