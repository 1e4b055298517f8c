/* Decides which rows of a table are printed, in what order, and which rows of 0 go between them. */
#include <stdlib.h>

#include "base/bitmap.h"
#include "base/os/heap.h"
#include "output/table/layout.h"
#include "output/table/sort.h"

enum { MOST_EMPTY_SPANS = 1000, AHEAD = 16 };

/* One walk over the rows that are printed. */
struct row_lister {
    const struct table *table;
    const struct table_printing *printing;
    const struct sorted_row *rows;
    size_t count, next;
    struct layout layout;
    void (*take)(struct layout *layout, const struct printed_row *row);
};

/* The most common kind of number is the one that is measured. */
static enum number_kind choose_kind(const struct measured *measured, const struct field *field,
                                    struct notices *notices)
{
    enum number_kind best = NUMBER_PLAIN;
    for (enum number_kind kind = best; kind < NUMBER_KINDS; kind++)
        best = measured->counts[kind] >= measured->counts[best] && measured->counts[kind] ? kind
                                                                                          : best;
    uint64_t others = 0;
    const char *example = NULL;
    for (size_t kind = 0; kind <= NUMBER_KINDS; kind++)
        if (kind != best && measured->counts[kind]) {
            others += measured->counts[kind];
            example = measured->examples[kind].text;
        }
    if (others)
        notice(notices, NOTICE_UNMEASURED_VALUE,
               "--measure=%.*s leaves out values such as '%s' (%llu in all), which is not %s",
               (int)field->spelling.size, (const char *)field->spelling.text, example,
               (unsigned long long)others,
               measured->counts[best] ? number_kind_phrase(best) : "a number");
    return best;
}

static bool finish_measure(struct table *table, size_t index, struct notices *notices,
                           struct error *error)
{
    const struct measure *measure = &table->shape->measures.items[index];
    enum number_kind kind = choose_kind(&table->measured[index], &measure->field, notices);
    for (const struct shard *shard = table->shards; shard < table->shards + SHARDS; shard++) {
        struct row_walk walk = {0};
        for (struct row *row; (row = row_set_next(&shard->rows, &walk));) {
            struct series *series = row_series(&shard->rows, row) + index;
            series_finish(series, kind);
            for (size_t i = 0; i < measure->statistics.count; i++)
                if (!series_has(series, &measure->statistics.items[i]))
                    return error_set(
                        error, "--measure=%.*s: %s overflows: it is too large, at 1e29 or more",
                        (int)measure->field.spelling.size,
                        (const char *)measure->field.spelling.text,
                        series->too_large ? "a value" : "the sum");
        }
    }
    return true;
}

/* Lists the rows that reach --min-count. It first frees the index, to make room. NULL if memory ran
   out. */
static struct sorted_row *gather(struct table *table, size_t *count)
{
    size_t all = 1;
    for (struct shard *shard = table->shards; shard < table->shards + SHARDS; shard++) {
        all += shard->rows.count;
        free(shard->rows.slots);
        shard->rows.slots = NULL;
    }
    struct sorted_row *rows = malloc(all * sizeof *rows);
    if (rows)
        heap_advise(rows, all * sizeof *rows);
    for (size_t i = 0; rows && i < SHARDS; i++) {
        struct row_walk walk = {0};
        for (struct row *row; (row = row_set_next(&table->shards[i].rows, &walk));)
            if (row->count >= table->shape->min_count)
                rows[(*count)++].row = row;
    }
    return rows;
}

/* The next row, if it is of this time. */
static const struct row *peek(const struct row_lister *lister, instant time)
{
    const struct row *row = lister->next < lister->count ? lister->rows[lister->next].row : NULL;
    return row && row_time(&lister->table->shards->rows, row) == time ? row : NULL;
}

static void list_row(struct row_lister *lister, const struct row *row, instant time,
                     struct value text)
{
    lister->next += row != NULL;
    if (row || !lister->table->shape->min_count)
        lister->take(&lister->layout,
                     &(struct printed_row){
                         row ? row->count : 0,
                         row ? row_series(&lister->table->shards->rows, row) : NULL, time, text});
}

static void list_span(struct row_lister *lister, instant time)
{
    const struct table_shape *shape = lister->table->shape;
    const struct row *row = peek(lister, time);
    if (shape->text == TEXT_NONE)
        list_row(lister, row, time, (struct value){0});
    for (size_t i = 0; shape->text == TEXT_PATTERN && i < lister->printing->pattern_count; i++) {
        row = peek(lister, time);
        list_row(lister, row && __builtin_bswap64(word_at(row->text)) == i ? row : NULL, time,
                 lister->printing->patterns[i]);
    }
    for (uint64_t left = shape->most_rows;
         shape->text == TEXT_FREE && (left || shape->step) && (row = peek(lister, time));) {
        __builtin_prefetch(
            lister->rows[lister->next + AHEAD < lister->count ? lister->next + AHEAD : 0].row);
        if (left)
            list_row(lister, row, time, (struct value){row->text, row->size});
        lister->next += !left;
        left -= left > 0;
    }
}

static instant next_span(struct row_lister *lister, instant start)
{
    return calendar_span(&lister->layout.zone, lister->table->shape->step, start).until;
}

/* Whether the empty spans between two that are not are few enough to print. */
static bool is_short_gap(struct row_lister *lister, instant before, instant after)
{
    /* A span is longer than the step only where clocks are set back, which is far less often than
       CLOCK_CHANGES times in MOST_EMPTY_SPANS spans. */
    enum { CLOCK_CHANGES = 16 };
    if (((uint64_t)after - (uint64_t)before) / (MOST_EMPTY_SPANS + CLOCK_CHANGES) >
        (uint64_t)lister->table->shape->step)
        return false;
    size_t empty = 0;
    while (empty <= MOST_EMPTY_SPANS && (before = next_span(lister, before)) < after)
        empty++;
    return empty <= MOST_EMPTY_SPANS;
}

static void list_all(struct row_lister *lister)
{
    const struct table_shape *shape = lister->table->shape;
    bool has_zeros = shape->text != TEXT_FREE && !shape->min_count;
    lister->next = 0;
    if (!shape->step)
        list_span(lister, 0);
    for (instant last = INSTANT_NONE; shape->step && lister->next < lister->count;) {
        instant time = row_time(&lister->table->shards->rows, lister->rows[lister->next].row);
        if (has_zeros && last != INSTANT_NONE && is_short_gap(lister, last, time))
            while ((last = next_span(lister, last)) < time)
                list_span(lister, last);
        list_span(lister, last = time);
    }
}

bool table_print(struct table *table, const struct table_printing *printing, bool *has_rows,
                 struct error *error)
{
    const struct table_shape *shape = table->shape;
    for (size_t i = 0; i < shape->measures.count; i++)
        if (!finish_measure(table, i, printing->notices, error))
            return false;
    struct row_lister lister = {table, printing, .layout = {shape, .out = printing->out},
                                .take = layout_fit};
    struct sorted_row *rows = gather(table, &lister.count);
    if (!(lister.rows = rows))
        return error_no_memory(error);
    *has_rows = lister.count;
    if (printing->out) {
        bool all_wanted =
            shape->step || shape->text != TEXT_FREE || shape->most_rows > lister.count;
        table_sort(table, rows, lister.count, all_wanted ? lister.count : (size_t)shape->most_rows,
                   printing->threads);
        if (shape->columns)
            list_all(&lister);
        lister.take = layout_print;
        layout_print_header(&lister.layout);
        list_all(&lister);
    }
    free(rows);
    free(lister.layout.widths.items);
    free(lister.layout.line.bytes);
    return !lister.layout.line.failed || error_no_memory(error);
}
