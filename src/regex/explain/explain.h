/* Shows the paper's constructions for a pattern as written. */
#ifndef BSGREP_REGEX_EXPLAIN_EXPLAIN_H
#define BSGREP_REGEX_EXPLAIN_EXPLAIN_H

#include <stdio.h>

#include "regex/syntax/parse.h"

enum explanation { EXPLAIN_FOLLOW, EXPLAIN_NFA, EXPLAIN_DFA, EXPLAIN_DERIVATIVES };

/* Several patterns are shown as their union. EXPLAIN_FOLLOW gives ordered lists with all groups for
   -P and where the dialect wants groups, and otherwise sets. Prints nothing on failure. */
bool explain_automaton(enum explanation form, const struct pattern *patterns, size_t count,
                       const struct dialect *dialect, const struct warnings *warnings, FILE *out,
                       struct error *error);

#endif
