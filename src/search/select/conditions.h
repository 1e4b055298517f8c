/* Runs the conditions of the plan on a chunk. Every kind of condition does the same thing: it
   clears the marks of the units that fail it. */
#ifndef BSGREP_SEARCH_SELECT_CONDITIONS_H
#define BSGREP_SEARCH_SELECT_CONDITIONS_H

#include "search/select/selector.h"

/* Narrows the chunk's marks by the conditions from `first` up to `end`. */
bool conditions_narrow(struct selector *selector, size_t first, size_t end, struct chunk *chunk,
                       struct error *error);

#endif
