/* Passes over the front of a file, where --sorted or --tail allow it. */
#ifndef BSGREP_SEARCH_RUN_SKIP_H
#define BSGREP_SEARCH_RUN_SKIP_H

#include "search/run/input.h"

/* Before the first pass. It may finish the cursor, with a fault. */
void skip_front(struct input *input, struct presenter *presenter);

/* After a pass that kept a tail. If that may be incomplete, it begins another from further back and
   returns true. */
bool skip_less(struct input *input, const struct presenter *presenter);

/* Adds the lines that were passed over to the number of the line that a fault names. */
void skip_count_lines(struct input *input);

#endif
