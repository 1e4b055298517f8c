/* Finds the selected lines or records of a batch, without regard to the batches before it. Each
   thread has a selector of its own. */
#ifndef BSGREP_SEARCH_SELECT_SELECTOR_H
#define BSGREP_SEARCH_SELECT_SELECTOR_H

#include "search/select/chunk.h"

/* The owner sets the pointers, and frees the bitmaps. */
struct selector {
    const struct query *query;
    const struct search_options *options;
    struct scanners *scanners;
    struct timekeeper *timekeeper;
    bitmap ends; /* of the lines that were prescanned, where they are needed */
    bitmap scratch;
    bool prescanned; /* the batch that is being selected was */
    bool has_ends;   /* `ends` are those of that batch */
    bool few_match;  /* windows have been sifted of late */
};

/* Finds the flags of text that was just fetched, and begins to select from it in the same loop.
   Sets pass->ends. False where that would not pay, as in scanner_prescan. */
bool selector_prescan(struct selector *selector, struct first_pass *pass, struct text_flags *flags);

/* `prescanned` says that selector_prescan was the last call, and on this text. Where a line cannot
   be decided, the batch is cut short before it and gets a fault. */
void selector_select(struct selector *selector, struct chunk *chunk, bool prescanned);

/* Whether an empty line is known not to be selected. */
bool selector_passes_over_empty_lines(struct selector *selector);

#endif
