/* One read of a plain file, by pread or out of its mapping, with the first pass over what it
   brings. Private to the reader. A call that returns false has set the batch's fault. */
#ifndef BSGREP_INPUT_FETCH_H
#define BSGREP_INPUT_FETCH_H

#include "input/filling.h"

struct fetch {
    const struct reader *reader;
    const struct lookout *lookout; /* or NULL */
    uint64_t offset;
    size_t size;
    size_t behind; /* of so many bytes in front, the whole lines are to be skipped */
    /* What came of it: */
    size_t skipped;
    struct first_pass pass; /* its `from` and `size` are the text after those */
    struct text_flags text_flags;
    bool prescanned;
};

/* Reads to just after the batch's text, where there must be room, and sets its `last`. The text of
 * an empty batch moves to what was read. */
bool fetch_into(struct fetch *fetch, struct batch *batch);

/* Adds the rest of the current window to the batch. */
bool fetch_more(struct filling *filling);

#endif
