/* The reports that sum over all inputs: --tally, --count-each and --count-by. Each thread adds to
   totals of its own. At the end they are merged, in any order, and printed. */
#ifndef BSGREP_SEARCH_REPORT_TOTALS_H
#define BSGREP_SEARCH_REPORT_TOTALS_H

#include "output/tally.h"
#include "search/plan/options.h"

/* All zeros but for the first two members is empty. */
struct totals {
    const struct search_options *options;
    const struct query *query;
    struct tally tally;
    VECTOR(uint64_t) of_patterns;
    struct histogram histogram;
};

/* What a selected unit, or a match in it, is counted under. A report reads the parts it needs. */
struct row_key {
    instant time;
    size_t pattern;
    const uint8_t *text; /* followed by 8 readable bytes */
    size_t size;
};

/* These three return false if memory ran out. The totals must be freed either way. */
bool totals_init(struct totals *totals, const struct search_options *options,
                 const struct query *query);
bool totals_merge(struct totals *totals, const struct totals *other);

static inline bool totals_add(struct totals *totals, struct row_key key, uint64_t count)
{
    if (totals->options->report == REPORT_TALLY)
        return tally_add(&totals->tally, key.text, key.size, count);
    if (totals->options->report == REPORT_COUNT_BY)
        return histogram_add(&totals->histogram, key.time, count);
    totals->of_patterns.items[key.pattern] += count;
    return true;
}

/* After this they can only be freed. */
void totals_print(struct totals *totals, struct buffer *out);
void totals_free(struct totals *totals);

#endif
