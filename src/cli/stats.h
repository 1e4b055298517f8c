/* What --stats prints. */
#ifndef BSGREP_CLI_STATS_H
#define BSGREP_CLI_STATS_H

#include "search/search.h"

/* `ran` has the fast paths that did work. */
void stats_print(const struct search_result *result, bool records, unsigned ran, double seconds,
                 FILE *out);

#endif
