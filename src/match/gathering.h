/* The marked lines of a block as a block of their own, so that an engine that works on whole blocks
   spends nothing on the others. */
#ifndef BSGREP_MATCH_GATHERING_H
#define BSGREP_MATCH_GATHERING_H

#include "match/workshop.h"

struct gathering {
    span_list lines;    /* where they were, each up to its terminator */
    struct block block; /* empty if there are none */
    uint64_t *marks;    /* zeros, for that block */
    text_buffer text;
    bitmap bits;
};

bool gathering_fill(struct gathering *gathering, struct workshop *shop, struct block block,
                    const uint64_t *marks);

/* Gives each line, in the marks of the block that it came from, the mark that it has here. With
   `add`, no mark is cleared. */
void gathering_return_marks(const struct gathering *gathering, bool add, uint64_t *marks);

void gathering_close(struct gathering *gathering);

#endif
