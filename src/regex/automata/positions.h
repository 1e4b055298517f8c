/* Sets of positions as a source of states: the subset construction over Algorithm 4.4. A state's
   members are the positions that can have read the last character, in ascending order. */
#ifndef BSGREP_REGEX_AUTOMATA_POSITIONS_H
#define BSGREP_REGEX_AUTOMATA_POSITIONS_H

#include "regex/automata/follow.h"
#include "regex/automata/states.h"

/* With `keep_markers`, an end marker that was reached stays a member of all later states, so that
   the last state of a line tells which patterns matched. NULL if memory ran out. */
struct state_source *position_source_new(const struct follow_graph *graph, bool keep_markers);

#endif
