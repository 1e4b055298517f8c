/* The statistics of a series of numbers, for --measure.

   Numbers are held in billionths, and percentiles as counts of numbers with the same four leading
   digits. So memory does not grow with the length of a series, and series merge to the same result
   in any order. */
#ifndef BSGREP_OUTPUT_TABLE_SERIES_H
#define BSGREP_OUTPUT_TABLE_SERIES_H

#include "field/number.h"
#include "output/buffer.h"

struct statistic {
    enum statistic_kind { STAT_SUM, STAT_MIN, STAT_MAX, STAT_MEAN, STAT_PERCENTILE } kind;
    int128 percent; /* in billionths */
    struct value name;
};

/* One --measure. */
struct measure {
    struct field field;
    VECTOR(struct statistic) statistics;
    bool has_percentiles;
};

/* Reads F[:STAT,...]. `text` must outlive the measure, which must be freed either way. On failure
   error->offset is a place in `text`. */
bool measure_parse(struct measure *measure, const char *text, struct error *error);
void measure_free(struct measure *measure);

/* All zeros is empty. */
struct series {
    int128 sum, min, max;
    uint64_t count;
    int64_t wraps;     /* of `sum` past its largest value, less those past its least */
    uint64_t *buckets; /* an open hash table: see BUCKET_SHIFT */
    uint32_t bucket_count, capacity;
    enum number_kind kind;
    bool too_large;       /* some number was 1e29 or more in size */
    struct series *other; /* the numbers of another kind, or NULL */
};

/* These two return false if memory ran out. Merging empties `other`. */
bool series_add(struct series *series, const struct number *number, bool has_percentiles);
bool series_merge(struct series *series, struct series *other);

/* After the last number: keeps only those of one kind, and sorts the buckets. */
void series_finish(struct series *series, enum number_kind kind);

/* False if the statistic is too large to hold. */
bool series_has(const struct series *series, const struct statistic *statistic);

/* In billionths, of a finished series that is not empty. */
int128 series_statistic(const struct series *series, const struct statistic *statistic);

void series_free(struct series *series);

/* Puts billionths as a decimal number, with no exponent and no trailing zeros. */
void fixed_print(int128 number, struct buffer *out);

#endif
