/* Brzozowski's derivatives (Definition 2.1, Remark 2.2) as a source of states. */
#ifndef BSGREP_AUTOMATA_DERIVATIVE_H
#define BSGREP_AUTOMATA_DERIVATIVE_H

#include "automata/states.h"
#include "syntax/expr.h"

/* None of `patterns` may need the backtracker, and they must outlive the source. NULL if memory
   ran out. */
struct state_source *derivative_source_new(const struct expr *const *patterns, size_t count);

#endif
