/* The words and the picture of the progress bar. */
#ifndef BSGREP_OUTPUT_PROGRESS_TEXT_H
#define BSGREP_OUTPUT_PROGRESS_TEXT_H

#include "output/progress.h"

enum { PROGRESS_TEXT_ROOM = 128 };

struct progress_figures {
    uint64_t done;
    uint64_t total; /* 0 if unknown */
    uint64_t milliseconds;
};

/* Writes a string of at most `columns` ASCII characters. */
void progress_text(struct progress_figures figures, size_t columns, char text[PROGRESS_TEXT_ROOM]);

#endif
