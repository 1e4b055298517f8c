/* How many threads the machine leaves room for. */
#ifndef BSGREP_SEARCH_CAPACITY_H
#define BSGREP_SEARCH_CAPACITY_H

#include "search/options.h"

/* At least 1. It costs a few system calls. */
size_t capacity_threads(const struct search_options *options);

#endif
