/* The longest match from every place in a line, by one backward pass over the follow sets of the
   reversed patterns. Where two runs reach one position, the one that began later in the line wins,
   so the pass is linear in the line whatever the patterns are. */
#ifndef BSGREP_REGEX_DFA_FARTHEST_H
#define BSGREP_REGEX_DFA_FARTHEST_H

#include "regex/automata/follow.h"
#include "regex/dfa/dfa.h"

/* One thread's scratch. */
struct farthest;

/* NULL if memory ran out. */
struct farthest *farthest_new(const struct follow_graph *reversed, const struct symbol_map *map);
void farthest_free(struct farthest *farthest);

/* Sets ends[i], for each i below line.size, to the end of the longest match that begins at i, or to
   i if there is none. */
void farthest_fill(struct farthest *farthest, struct line line, size_t *ends);

#endif
