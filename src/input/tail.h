/* The tail of a window of a plain file is the line that is still open at its end. Whoever reads a
   window leaves a note on a long tail, so that the thread which finds the line's end knows where it
   starts and, if it could be skimmed, whether it matches. Private to the reader. */
#ifndef BSGREP_INPUT_TAIL_H
#define BSGREP_INPUT_TAIL_H

#include "input/filling.h"

struct tail {
    bool has_start; /* if not, the line is also the tail of the window before */
    bool continued; /* that start is a cut */
    bool has_nul;   /* so the line may begin with a hole */
    clues found;    /* in this window */
    uint64_t start;
};

/* A tail is long from this size on. A window is to be read with so much before it, where that has
   no line start. */
size_t tail_long_size(const struct filling *filling);

/* Whether the line that has the tail_long_size bytes before `end` may be cut among them. The text
   before the cut then goes up to cut->end, and that after it begins at cut->start. Both count from
   `text`. The answer depends on those bytes alone, so the windows on either side agree, unless
   this sets the batch's fault. */
bool tail_find_cut(const struct filling *filling, const uint8_t *text, size_t end,
                   struct span *cut);

/* For a batch that has been read to the end of a window. If its tail is long, it either ends the
   batch at a cut or leaves a note. */
struct tail tail_study(struct filling *filling, uint64_t index);

/* False if there is no note yet. */
bool tail_recall(const struct reader *reader, uint64_t index, struct tail *tail);

/* Skims the end of the line that the batch begins inside. */
clues tail_skim_end(const struct filling *filling);

#endif
