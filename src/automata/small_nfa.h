/* Algorithm 4.4's automaton for one short pattern, run with a bit for each position.

   Among hundreds of rules, a DFA's step as a rule misses the processor's cache, and the next waits
   for it. Here no load depends on the state, and there are no states to build. */
#ifndef BSGREP_AUTOMATA_SMALL_NFA_H
#define BSGREP_AUTOMATA_SMALL_NFA_H

#include "automata/follow.h"
#include "automata/symbols.h"

struct small_nfa;

/* For a pattern of the walk's graph. The caller frees it, and `*size` grows by its bytes. NULL if
   the pattern has too many positions or memory ran out. */
struct small_nfa *small_nfa_new(struct follow_walk *walk, uint32_t pattern, size_t *size);

/* As dfa_test. False, with no answer, on coming to a byte that is not ASCII. */
bool small_nfa_test(const struct small_nfa *nfa, const struct symbol_map *map, struct line line,
                    struct span begins, bool *matched, size_t *work);

#endif
