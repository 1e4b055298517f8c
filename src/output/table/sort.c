/* A radix sort in place, from the most significant byte (McIlroy's American flag sort). A row's key
   is read as a list of words, and each word is fetched once for all the rows that agree before it.
 */
#include "output/table/sort.h"

#include <stdlib.h>

#include "base/bitmap.h"

enum { BUCKETS = 256, FEW = 40, MOST_TEXT_WORDS = 32, AHEAD = 16, WORTH_A_THREAD = 1 << 16 };

/* The words of a key. The first three kinds are there only in some tables. */
enum { WORD_TIME, WORD_STATISTIC_HIGH, WORD_STATISTIC_LOW, WORD_COUNT, WORD_TEXT };

/* Rows that agree in all words before `depth`, of which the first `wanted` must be sorted. */
struct sorting {
    const struct table *table;
    struct sorted_row *rows;
    size_t count, wanted, depth, threads;
};

static bool has_word(const struct table_shape *shape, size_t depth)
{
    if (depth == WORD_TIME)
        return shape->step;
    return depth >= WORD_TEXT ||
           (shape->text == TEXT_FREE && (depth == WORD_COUNT || shape->measures.count));
}

static inline uint64_t word_of(const struct table *table, const struct row *row, size_t depth)
{
    const uint64_t sign = UINT64_C(1) << 63;
    if (depth >= WORD_TEXT) {
        size_t at = (depth - WORD_TEXT) * sizeof sign;
        if (at >= row->size)
            return 0;
        return __builtin_bswap64(word_at(row->text + at)) &
               (row->size - at < sizeof sign ? ~(UINT64_MAX >> 8 * (row->size - at)) : UINT64_MAX);
    }
    if (depth == WORD_COUNT)
        return ~row->count;
    if (depth == WORD_TIME)
        return (uint64_t)row_time(&table->shards->rows, row) ^ sign;
    const struct series *series = row_series(&table->shards->rows, row);
    if (!series->count)
        return UINT64_MAX;
    uint128 value =
        (uint128)series_statistic(series, table->shape->measures.items->statistics.items);
    return depth == WORD_STATISTIC_HIGH ? ~(uint64_t)(value >> 64) ^ sign : ~(uint64_t)value;
}

static int by_text(const void *left, const void *right)
{
    const struct row *a = ((const struct sorted_row *)left)->row,
                     *b = ((const struct sorted_row *)right)->row;
    int order = memcmp(a->text, b->text, a->size < b->size ? a->size : b->size);
    return order ? order : (a->size > b->size) - (a->size < b->size);
}

static void sort_by_word(struct sorting job);

/* For rows that also agree in the word at job.depth. The limit bounds the depth of recursion. */
static void sort_by_later_words(struct sorting job)
{
    do
        job.depth++;
    while (!has_word(job.table->shape, job.depth));
    if (job.depth >= WORD_TEXT + MOST_TEXT_WORDS || (job.depth >= WORD_TEXT && job.count <= 2)) {
        qsort(job.rows, job.count, sizeof *job.rows, by_text);
        return;
    }
    for (size_t i = 0; i < job.count; i++) {
        __builtin_prefetch(job.rows[i + AHEAD < job.count ? i + AHEAD : i].row);
        job.rows[i].word = word_of(job.table, job.rows[i].row, job.depth);
    }
    sort_by_word(job);
}

static struct sorting part_of(struct sorting job, size_t start, size_t end)
{
    job.rows += start;
    job.count = start < job.wanted ? end - start : 0;
    job.wanted -= start < job.wanted ? start : job.wanted;
    return job;
}

static void sort_few(struct sorting job)
{
    struct sorted_row *rows = job.rows;
    for (size_t i = 1; i < job.count; i++) {
        struct sorted_row moved = rows[i];
        size_t at = i;
        for (; at && rows[at - 1].word > moved.word; at--)
            rows[at] = rows[at - 1];
        rows[at] = moved;
    }
    for (size_t start = 0, end = 1; start < job.count && start < job.wanted; start = end++) {
        while (end < job.count && rows[end].word == rows[start].word)
            end++;
        if (end - start > 1)
            sort_by_later_words(part_of(job, start, end));
    }
}

/* Moves each row to the bucket of one byte of its word. Bucket b then lies from bounds[b] to
   bounds[b + 1]. Swaps that do not depend on each other let the processor overlap their misses. */
static void distribute(struct sorted_row *rows, size_t count, size_t shift,
                       size_t bounds[BUCKETS + 1])
{
    size_t next[BUCKETS];
    memset(bounds, 0, (BUCKETS + 1) * sizeof *bounds);
    for (size_t i = 0; i < count; i++)
        bounds[(rows[i].word >> shift) % BUCKETS + 1]++;
    for (size_t b = 0; b < BUCKETS; b++)
        bounds[b + 1] += next[b] = bounds[b];
    for (size_t left = count; left;)
        for (size_t b = 0; b < BUCKETS; b++)
            for (size_t i = next[b]; i < bounds[b + 1]; i++, left--) {
                struct sorted_row row = rows[i];
                size_t to = next[(row.word >> shift) % BUCKETS]++;
                rows[i] = rows[to];
                rows[to] = row;
            }
}

/* Some buckets of a job that has been distributed. */
struct buckets {
    struct sorting job;
    const size_t *bounds;
    size_t count;
};

static void *sort_buckets(void *context);

static bool start_thread(pthread_t *thread, struct buckets *buckets)
{
    enum { STACK_SIZE = 4 << 20 }; /* the deepest sort takes about a third of it */
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes))
        return false;
    bool started = !pthread_attr_setstacksize(&attributes, STACK_SIZE) &&
                   !pthread_create(thread, &attributes, sort_buckets, buckets);
    pthread_attr_destroy(&attributes);
    return started;
}

/* While there are threads to spare, one takes the buckets that hold the first half of the rows. */
static void *sort_buckets(void *context)
{
    struct buckets all = *(const struct buckets *)context, first = all, rest = all;
    size_t start = all.bounds[0], end = all.bounds[all.count];
    for (first.count = 1; first.count < all.count &&
                          all.bounds[first.count] + all.bounds[first.count + 1] < start + end;)
        first.count++;
    size_t middle = all.bounds[first.count];
    first.job.threads /= 2;
    rest = (struct buckets){all.job, all.bounds + first.count, all.count - first.count};
    rest.job.threads -= first.job.threads;
    pthread_t thread;
    bool is_even = middle - start > (end - start) / 8 && end - middle > (end - start) / 8;
    if (first.job.threads && is_even && end - start >= WORTH_A_THREAD && all.job.wanted >= end &&
        start_thread(&thread, &first)) {
        sort_buckets(&rest);
        pthread_join(thread, NULL);
        return NULL;
    }
    for (size_t b = 0; b < all.count; b++)
        if (all.bounds[b + 1] - all.bounds[b] > 1)
            sort_by_word(part_of(all.job, all.bounds[b], all.bounds[b + 1]));
    return NULL;
}

static void sort_by_word(struct sorting job)
{
    if (job.count < FEW) {
        sort_few(job);
        return;
    }
    uint64_t varied = 0;
    for (size_t i = 1; i < job.count; i++)
        varied |= job.rows[i].word ^ job.rows->word;
    if (!varied) {
        sort_by_later_words(job);
        return;
    }
    size_t bounds[BUCKETS + 1];
    distribute(job.rows, job.count, bits_highest(varied) < 8 ? 0 : bits_highest(varied) - 7,
               bounds);
    sort_buckets(&(struct buckets){job, bounds, BUCKETS});
}

void table_sort(const struct table *table, struct sorted_row *rows, size_t count, size_t wanted,
                size_t threads)
{
    for (size_t i = 0; i < count; i++)
        rows[i].word = word_of(table, rows[i].row, WORD_TIME);
    sort_by_word((struct sorting){table, rows, count, wanted, WORD_TIME, threads});
}
