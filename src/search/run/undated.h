/* Inputs without time stamps that nobody named: files in a tree, and members of archives. They are
   passed over, and reported together at the end. */
#ifndef BSGREP_SEARCH_RUN_UNDATED_H
#define BSGREP_SEARCH_RUN_UNDATED_H

#include "output/sink.h"
#include "search/run/input.h"

/* All zeros is empty. */
struct undated {
    uint64_t count;
    char names[512]; /* of the first few */
    bool any_dated;  /* some input has stamps */
};

/* Takes note of an input or member that has ended. Returns whether it is passed over, so that its
   fault is not to be reported. */
bool undated_add(struct undated *undated, const struct input *input);

/* Gives the warning. If no input has stamps, it gives an error instead and returns false. */
bool undated_report(const struct undated *undated, const struct search_options *options,
                    struct sink *sink);

#endif
