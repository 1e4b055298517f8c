/* The reports that sum over all inputs: --tally, --count-each, --count-by and --measure. They share
   one table, and have three operations: add on any thread, merge in any order, and print. */
#ifndef BSGREP_SEARCH_REPORT_TOTALS_H
#define BSGREP_SEARCH_REPORT_TOTALS_H

#include "search/report/field_rows.h"

/* One thread's. */
struct totals {
    struct tester *tester;
    struct table_writer writer;
    struct buffer text; /* of a row */
};

/* These four return false if memory ran out. The totals must be freed either way. */
bool totals_init(struct totals *totals, struct tester *tester);

/* Counts a selected unit, or each match in it, with the numbers that are measured. `unit` may also
   stand for many lines, if only its spans are needed. */
bool totals_add(struct totals *totals, const struct printed_line *unit, instant time);

/* Quicker, for a table without measures whose rows are those of time or of patterns. */
bool totals_count(struct totals *totals, instant time, size_t pattern, uint64_t count);

static inline bool totals_merge(struct totals *totals)
{
    return table_merge(&totals->writer);
}

void totals_free(struct totals *totals);

/* After all threads have merged. `out` may be NULL. Sets `*has_rows`. */
bool totals_print(const struct search_options *options, const struct query *query, size_t threads,
                  struct buffer *out, bool *has_rows, struct error *error);

#endif
