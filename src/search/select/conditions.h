/* Runs the conditions of the plan on a chunk. Every kind of condition does the same thing: it
   clears the marks of the units that fail it. */
#ifndef BSGREP_SEARCH_SELECT_CONDITIONS_H
#define BSGREP_SEARCH_SELECT_CONDITIONS_H

#include "search/select/selector.h"

/* Narrows the chunk's marks by the conditions from `first` up to `end`. */
bool conditions_narrow(struct selector *selector, size_t first, size_t end, struct chunk *chunk,
                       struct error *error);

/* Takes out the matches that fail a test on a group, and clears the marks of the lines that are
   left with none. The matches are found first, unless the chunk's early spans have them. */
bool conditions_test_matches(struct selector *selector, struct chunk *chunk, uint64_t *marks,
                             struct error *error);

#endif
