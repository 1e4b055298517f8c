/* Takes an input from one pass to the next.

   A pass runs until the cursor has finished. A new one begins with each member of an archive or
   file of a log, where a stream takes over from windows or they from it, and where --tail has begun
   too near the end of a file. The scheduler, --merge and --follow differ only in which input they
   serve next. */
#ifndef BSGREP_SEARCH_RUN_PASSES_H
#define BSGREP_SEARCH_RUN_PASSES_H

#include "search/run/summary.h"

/* Where the text and the messages that end a member of an archive go. */
struct outlet {
    struct summary *summary;
    /* Passes on the chunk's piece. If `now`, it must reach the sink before this returns, because a
       message follows. False if no more output of the input is wanted. */
    bool (*deliver)(void *context, bool now);
    void *context;
};

/* If the cursor has finished, ends passes and begins new ones until one has anything to read.
   Returns false at the end of the input. The chunk's piece then holds the input's last output,
   which the caller delivers. */
bool passes_find_next(struct input *input, struct presenter *presenter, struct chunk *chunk,
                      const struct outlet *outlet);

/* For a file that is followed, at its first end: presents its tail in the chunk's piece, or returns
   false if it has gone further back for it. */
bool passes_catch_up(struct input *input, struct presenter *presenter, struct chunk *chunk);

/* For a followed file that is left before its end. The chunk's piece gets any tail. */
void passes_end_early(struct input *input, struct presenter *presenter, struct chunk *chunk);

#endif
