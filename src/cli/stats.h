/* What --stats prints. */
#ifndef BSGREP_CLI_STATS_H
#define BSGREP_CLI_STATS_H

#include "search/search.h"

void stats_print(const struct search_result *result, bool records, double seconds, FILE *out);

#endif
