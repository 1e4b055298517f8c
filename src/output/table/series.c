#include "output/table/series.h"

#include <stdlib.h>

#include "base/bitmap.h"

/* A bucket is one word: its number above BUCKET_SHIFT, and its count below. Bucket numbers are in
   the order of the values, and those of each further power of ten take another DECADE. */
enum {
    BUCKET_SHIFT = 44,
    BUCKET_OF_ZERO = 1 << 19,
    DIGITS_KEPT = 4,
    DECADE = 9000,
    BILLION = 1000000000
};

static const uint64_t count_mask = (UINT64_C(1) << BUCKET_SHIFT) - 1;

static uint64_t bucket_of(int128 value)
{
    uint128 size = (uint128)(value < 0 ? -value : value);
    size_t bits = size >> 64 ? 65 + bits_highest((uint64_t)(size >> 64))
                             : 1 + bits_highest((uint64_t)size | 1);
    int64_t digits = (int64_t)(bits * 1233 >> 12); /* log10(2) is about 1233 / 4096 */
    digits += size >= (uint128)power_of_ten(digits);
    int64_t dropped = digits > DIGITS_KEPT ? digits - DIGITS_KEPT : 0;
    uint128 unit = (uint128)power_of_ten(dropped);
    uint64_t leading = size >> 64 ? (uint64_t)(size / unit) : (uint64_t)size / (uint64_t)unit;
    uint64_t rank = (uint64_t)dropped * DECADE + leading;
    return value < 0 ? BUCKET_OF_ZERO - rank : BUCKET_OF_ZERO + rank;
}

static int128 value_of_bucket(uint64_t bucket)
{
    int64_t rank = llabs((int64_t)bucket - BUCKET_OF_ZERO);
    int64_t dropped = rank < DECADE / 9 ? 0 : (rank - DECADE / 9) / DECADE;
    int128 size = (rank - dropped * DECADE) * power_of_ten(dropped);
    return bucket < BUCKET_OF_ZERO ? -size : size;
}

static uint64_t *find_bucket(const struct series *series, uint64_t word)
{
    uint64_t bucket = word >> BUCKET_SHIFT;
    size_t mask = series->capacity - 1,
           at = (size_t)(bucket * UINT64_C(0x9E3779B97F4A7C15) >> 40) & mask;
    while (series->buckets[at] && series->buckets[at] >> BUCKET_SHIFT != bucket)
        at = (at + 1) & mask;
    return &series->buckets[at];
}

static bool grow(struct series *series)
{
    struct series old = *series;
    uint32_t capacity = old.capacity ? 2 * old.capacity : 2;
    uint64_t *buckets = calloc(capacity, sizeof *buckets);
    if (!buckets)
        return false;
    series->buckets = buckets;
    series->capacity = capacity;
    for (size_t i = 0; i < old.capacity; i++)
        if (old.buckets[i])
            *find_bucket(series, old.buckets[i]) = old.buckets[i];
    free(old.buckets);
    return true;
}

static bool add_bucket(struct series *series, uint64_t word)
{
    if (2 * series->bucket_count >= series->capacity && !grow(series))
        return false;
    uint64_t *bucket = find_bucket(series, word);
    series->bucket_count += !*bucket;
    *bucket = word + (*bucket & count_mask);
    return true;
}

/* NULL if memory ran out. */
static inline struct series *series_of_kind(struct series *series, enum number_kind kind)
{
    while (series && series->count && series->kind != kind)
        series = series->other = series->other ? series->other : calloc(1, sizeof *series);
    return series;
}

static inline void add_figures(struct series *series, const struct series *other)
{
    series->min = !series->count || other->min < series->min ? other->min : series->min;
    series->max = !series->count || other->max > series->max ? other->max : series->max;
    int128 sum;
    if (__builtin_add_overflow(series->sum, other->sum, &sum))
        series->wraps += other->sum < 0 ? -1 : 1;
    series->sum = sum;
    series->wraps += other->wraps;
    series->count += other->count;
    series->too_large |= other->too_large;
    series->kind = other->kind;
}

bool series_add(struct series *series, const struct number *number, bool has_percentiles)
{
    int128 value = 0;
    bool fits = number_to_fixed(number, &value);
    if (!(series = series_of_kind(series, number->kind)))
        return false;
    add_figures(series,
                &(struct series){value, value, value, 1, .kind = number->kind, .too_large = !fits});
    return !has_percentiles || add_bucket(series, bucket_of(value) << BUCKET_SHIFT | 1);
}

bool series_merge(struct series *series, struct series *other)
{
    if (!series->count) {
        *series = *other;
        *other = (struct series){0};
    }
    for (const struct series *from = other; from && from->count; from = from->other) {
        struct series *to = series_of_kind(series, from->kind);
        if (!to)
            return false;
        add_figures(to, from);
        for (size_t i = 0; i < from->capacity; i++)
            if (from->buckets[i] && !add_bucket(to, from->buckets[i]))
                return false;
    }
    series_free(other);
    return true;
}

static int by_value(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

void series_finish(struct series *series, enum number_kind kind)
{
    struct series kept = {0};
    struct series *part = series;
    while (part->other && part->kind != kind)
        part = part->other;
    if (part->kind == kind) {
        kept = *part;
        part->buckets = NULL;
    }
    series_free(series);
    kept.other = NULL;
    for (size_t i = 0, count = 0; i < kept.capacity; i++)
        if (kept.buckets[i])
            kept.buckets[count++] = kept.buckets[i];
    if (kept.bucket_count > 1)
        qsort(kept.buckets, kept.bucket_count, sizeof *kept.buckets, by_value);
    *series = kept;
}

bool series_has(const struct series *series, const struct statistic *statistic)
{
    bool uses_sum = statistic->kind == STAT_SUM || statistic->kind == STAT_MEAN;
    return !series->too_large && !(uses_sum && (series->wraps || series->sum >= power_of_ten(38) ||
                                                series->sum <= -power_of_ten(38)));
}

static int128 percentile(const struct series *series, int128 percent)
{
    const int128 whole = (int128)100 * BILLION;
    uint64_t rank = (uint64_t)((percent * series->count + whole - 1) / whole);
    const uint64_t *bucket = series->buckets;
    for (; rank > (*bucket & count_mask); bucket++)
        rank -= *bucket & count_mask;
    int128 value = value_of_bucket(*bucket >> BUCKET_SHIFT);
    return value < series->min ? series->min : value > series->max ? series->max : value;
}

int128 series_statistic(const struct series *series, const struct statistic *statistic)
{
    switch (statistic->kind) {
    case STAT_SUM:
        return series->sum;
    case STAT_MIN:
        return series->min;
    case STAT_MAX:
        return series->max;
    case STAT_MEAN:
        return 1000 * divide_rounded(series->sum, (int128)1000 * series->count);
    default:
        return percentile(series, statistic->percent);
    }
}

void series_free(struct series *series)
{
    free(series->buckets);
    for (struct series *part = series->other, *next; part; part = next) {
        next = part->other;
        free(part->buckets);
        free(part);
    }
    *series = (struct series){0};
}

void fixed_print(int128 number, struct buffer *out)
{
    enum { PLACES = 9 };
    char text[48];
    char *end = text + sizeof text, *start = end;
    uint128 rest = (uint128)(number < 0 ? -number : number);
    for (; rest >> 64; rest /= 10)
        *--start = (char)('0' + rest % 10);
    for (uint64_t low = (uint64_t)rest; low || end - start <= PLACES; low /= 10)
        *--start = (char)('0' + low % 10);
    char *point = end - PLACES;
    while (end > point && end[-1] == '0')
        end--;
    buffer_put(out, "-", number < 0);
    buffer_put(out, start, (size_t)(point - start));
    buffer_put(out, ".", end > point);
    buffer_put(out, point, (size_t)(end - point));
}
