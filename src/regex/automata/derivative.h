/* Brzozowski's derivatives (Berry and Sethi's Definition 2.1 and Remark 2.2) as a source of states.

   The derivative of an expression by a character matches what may come after that character: that
   of aba|bb by a is ba. So an expression is a state, which accepts if it is nullable. That holds
   for & and ~ too, where marking fails, but each new state costs a walk over a term. */
#ifndef BSGREP_REGEX_AUTOMATA_DERIVATIVE_H
#define BSGREP_REGEX_AUTOMATA_DERIVATIVE_H

#include "regex/automata/states.h"
#include "regex/automata/term.h"

/* The derivative of `term` by the character `code`, read from a place in `context`, a single
   CONTEXT bit. Void if terms->failure is set afterwards. */
uint32_t derivative_of(struct terms *terms, uint32_t term, unsigned context, uint32_t code);

/* `patterns` may need nothing but derivatives, and must outlive the source. NULL if memory
   ran out. A state has at most one member, the number of a term. A step fails if it takes more than
   a few MiB, and a flush if the states that it keeps do. */
struct state_source *derivative_source_new(const struct expr *const *patterns, size_t count);

/* The terms of such a source, with `start` set to the one that is the union of its patterns. */
const struct terms *derivative_source_terms(const struct state_source *source, uint32_t *start);

#endif
