#include "search/report/totals.h"

#include <stdlib.h>

bool totals_init(struct totals *totals, const struct search_options *options,
                 const struct query *query)
{
    *totals = (struct totals){options, query, .histogram.length = options->time.step};
    for (size_t i = 0; options->report == REPORT_COUNT_EACH && i < query->terms.items[0].count; i++)
        if (!VECTOR_PUSH(&totals->of_patterns, 0))
            return false;
    return true;
}

bool totals_merge(struct totals *totals, const struct totals *other)
{
    for (size_t i = 0; i < totals->of_patterns.count; i++)
        totals->of_patterns.items[i] += other->of_patterns.items[i];
    return tally_merge(&totals->tally, &other->tally) &&
           histogram_merge(&totals->histogram, &other->histogram);
}

void totals_print(struct totals *totals, struct buffer *out)
{
    out->failed |= !tally_print(&totals->tally, totals->options->style.terminator, out);
    histogram_print(&totals->histogram, totals->options->time.bars, out);
    for (size_t i = 0; i < totals->of_patterns.count; i++) {
        struct pattern pattern = totals->query->patterns[i];
        print_counted_text(totals->of_patterns.items[i], pattern.text, pattern.size, '\n', out);
    }
}

void totals_free(struct totals *totals)
{
    tally_free(&totals->tally);
    free(totals->of_patterns.items);
    histogram_free(&totals->histogram);
}
