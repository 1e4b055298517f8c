/* Sifting fills a batch without copying all of its window. The prescan runs on the mapped file, in
   place, and only the lines that have one of the pattern's literals are copied, with the context
   that they could need. Lines are then decided and printed from that copy, as in any batch, so the
   file may change at any moment.

   An empty line stands for each line that was left out, and cannot match since it lacks the
   literal. So later steps count and separate lines as usual, and gaps keep the offsets right.
   Where no line is counted, one empty line stands for several. For `-n ERROR`:

       window   "ok\nok\nERROR 1\nok\nlast\n"
       batch    "\n\nERROR 1\n\nlast\n" */
#ifndef BSGREP_SEARCH_SELECT_SIFT_H
#define BSGREP_SEARCH_SELECT_SIFT_H

#include "search/select/selector.h"

/* One thread's. All zeros is ready for use. */
struct sifter {
    unsigned failures; /* in a row */
    unsigned rest;     /* windows to pass over before the next try */
};

/* Fills the batch with a window, and leaves the selector as selector_prescan does. With
   `only_ascii` it takes no other text. False if the window must be read the usual way: many of its
   lines may match, it has a NUL, or a long line crosses its edge. */
bool sift_window(struct sifter *sifter, struct selector *selector, const struct filling *filling,
                 uint64_t index, bool only_ascii);

#endif
