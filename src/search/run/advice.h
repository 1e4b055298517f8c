/* The warnings and hints about what an input turned out to hold. Threads note the facts in its
   outcome, and the summary gives the advice, so that it names the first such input for any -j. */
#ifndef BSGREP_SEARCH_RUN_ADVICE_H
#define BSGREP_SEARCH_RUN_ADVICE_H

#include "output/sink.h"
#include "search/run/input.h"

/* When a member is opened, before any of it is read. */
void advice_note_member(struct outcome *outcome, const struct source_facts *facts,
                        const struct search_options *options);

/* After the search of a member, and of a whole input. The output so far is written first. */
void advise_on_member(const struct input *input, const struct search_options *options,
                      struct sink *sink);
void advise_on_input(const struct input *input, const struct search_options *options,
                     struct sink *sink);

#endif
