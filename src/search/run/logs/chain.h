/* Under --resume, takes an input through those files of its log that have something new. Each is
   like a further member of an archive. */
#ifndef BSGREP_SEARCH_RUN_LOGS_CHAIN_H
#define BSGREP_SEARCH_RUN_LOGS_CHAIN_H

#include "search/run/input.h"

/* As input_open, after input_prepare. */
bool chain_open(struct input *input, struct presenter *presenter);

/* At the end of a file: moves its bookmark, and returns whether another file may follow. */
bool chain_end_file(struct input *input, const struct search_options *options);

/* Closes that file, and begins the next. If there is none, the input has ended. */
bool chain_go_on(struct input *input, struct presenter *presenter);

#endif
