/* What the cursor works with while it takes one chunk. Private to the cursor. */
#ifndef BSGREP_SEARCH_ORDER_STEP_H
#define BSGREP_SEARCH_ORDER_STEP_H

#include "search/order/cursor.h"

struct step {
    struct cursor *cursor;
    struct presenter *presenter;
    const struct search_options *options;
    const struct query *query;
    struct chunk *chunk;
};

/* Goes over a passage. Unless it is presented `at_once`, it becomes the chunk's passage. */
void step_take_passage(const struct step *step, struct passage *passage, bool at_once);

void step_stop_for_memory(const struct step *step);

/* Takes the chunk's whole records, which are in `passage`, and the parts of records around them. */
void records_take(const struct step *step, struct passage *passage);

/* Takes the open record as it stands, if that selects it. */
void records_settle(const struct step *step);

#endif
