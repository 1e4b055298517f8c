/* Puts the rows of a table in the order in which they are printed. Private to the table. */
#ifndef BSGREP_OUTPUT_TABLE_SORT_H
#define BSGREP_OUTPUT_TABLE_SORT_H

#include "output/table/table.h"

struct sorted_row {
    uint64_t word; /* the part of the row's key that is being sorted by */
    const struct row *row;
};

/* By time, then for free text by the first statistic and the count, greatest first, and then by
   text. Only the first `wanted` need come out in order. It takes no further memory. */
void table_sort(const struct table *table, struct sorted_row *rows, size_t count, size_t wanted,
                size_t threads);

#endif
