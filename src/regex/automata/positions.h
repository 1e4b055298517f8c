/* Sets of positions as a source of states: the subset construction over Algorithm 4.4, whose
   position automaton is also Glushkov's. A state's members are the positions that can have read the
   last character, in ascending order. */
#ifndef BSGREP_REGEX_AUTOMATA_POSITIONS_H
#define BSGREP_REGEX_AUTOMATA_POSITIONS_H

#include "regex/automata/follow.h"
#include "regex/automata/states.h"

/* A tag is a position whose symbol is POSITION_TAG plus the number of a rule. Rules that share
   prefixes have one end marker, so tags tell which of them matched. */
enum { POSITION_TAG = CHAR_LIMIT + 1 };

/* `expr` and then a tag. */
const struct expr *position_tagged(struct arena *arena, const struct expr *expr, uint32_t rule);

/* With `keep_tags`, a tag that was reached stays a member of all later states, so that the last
   state of a line tells which rules matched. NULL if memory ran out. */
struct state_source *position_source_new(const struct follow_graph *graph, bool keep_tags);

#endif
