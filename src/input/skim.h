/* Decides a long line of a plain file from overlapping pieces, where the spill can skim. Pieces
   stay in the processor's cache, and any thread may skim a window that lies inside a line. What it
   finds is left for the thread that reads the line's end. Private to the reader. */
#ifndef BSGREP_INPUT_SKIM_H
#define BSGREP_INPUT_SKIM_H

#include "input/filling.h"

/* The bytes that a piece must repeat, or 0 if there is to be no skimming. */
size_t skim_overlap(const struct filling *filling);

/* For an empty batch that has `size` bytes at its text: a window, and at least the overlap before
 * it, with no NUL and no line end. */
enum clue skim_window(const struct filling *filling, uint64_t index, size_t size, bool ascii);

/* The start of the run of such windows that ends at `offset`, as far as they have been skimmed. */
uint64_t skim_back_from(const struct reader *reader, uint64_t offset);

/* Whether the batch, which so far is one unfinished line, is long enough. */
bool skim_is_due(const struct filling *filling);

/* Skims that line. It is then either spilled, or is to be read on as if nothing had been done.
   False if the batch has a fault. */
bool skim_line(struct filling *filling);

#endif
