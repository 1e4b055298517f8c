/* Reads the argument of --measure. */
#include <stdlib.h>

#include "output/table/series.h"

static bool parse_statistic(struct statistic *statistic, const char *text, size_t size)
{
    static const char *const names[] = {"sum", "min", "max", "mean"};
    *statistic = (struct statistic){.name = {(const uint8_t *)text, size}};
    for (; statistic->kind < STAT_PERCENTILE; statistic->kind++)
        if (size == strlen(names[statistic->kind]) && !memcmp(text, names[statistic->kind], size))
            return true;
    struct number percent;
    return *text == 'p' && strspn(text + 1, "0123456789.") == size - 1 &&
           number_parse((struct value){(const uint8_t *)text + 1, size - 1}, &percent) &&
           number_to_fixed(&percent, &statistic->percent) && statistic->percent <= power_of_ten(11);
}

bool measure_parse(struct measure *measure, const char *text, struct error *error)
{
    size_t at = 0;
    *measure = (struct measure){0};
    if (!field_parse_name(&measure->field, text, &at, ":,", error))
        return false;
    if (text[at] == ',') {
        error_set(error,
                  "a colon must come before the statistics; for another field, repeat the option");
        error->offset = at;
        return false;
    }
    for (const char *list = text[at] ? text + at : ":sum,min,mean,p50,p95,p99,max"; *list;) {
        struct statistic statistic;
        size_t size = strcspn(++list, ",");
        if (!parse_statistic(&statistic, list, size)) {
            error_set(error, "the statistics are sum, min, max, mean, and p0 to p100, as in p99.9");
            error->offset = (size_t)(list - text);
            return false;
        }
        if (!VECTOR_PUSH(&measure->statistics, statistic))
            return error_no_memory(error);
        measure->has_percentiles |= statistic.kind == STAT_PERCENTILE;
        list += size;
    }
    return true;
}

void measure_free(struct measure *measure)
{
    free(measure->field.name);
    free(measure->statistics.items);
}
