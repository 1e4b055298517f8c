/* Algorithm 4.4's automaton for one short pattern, run with a bit for each position.

   Among hundreds of rules, a DFA's step as a rule misses the processor's cache, and the next waits
   for it. Here no load depends on the state, and there are no states to build. */
#ifndef BSGREP_REGEX_AUTOMATA_GLUSHKOV_H
#define BSGREP_REGEX_AUTOMATA_GLUSHKOV_H

#include "regex/alphabet/symbols.h"
#include "regex/automata/follow.h"

struct glushkov;

/* For a pattern of the walk's graph. The caller frees it, and `*size` grows by its bytes. NULL if
   the pattern has too many positions or memory ran out. */
struct glushkov *glushkov_new(struct follow_walk *walk, uint32_t pattern, size_t *size);

/* As dfa_test. False, with no answer, on coming to a byte that is not ASCII. */
bool glushkov_test(const struct glushkov *nfa, const struct symbol_map *map, struct line line,
                   struct span begins, bool *matched, size_t *work);

#endif
