#include "output/histogram.h"

#include <stdlib.h>

/* The rows are an open hash table. One whose count is 0 is free. */
struct histogram_row {
    instant start;
    uint64_t count;
};

enum { MOST_EMPTY_ROWS = 1000, TAB_STOP = 8, SHORTEST_BAR = 4 };

static size_t find_row(const struct histogram *histogram, instant start)
{
    size_t mask = histogram->capacity - 1;
    size_t at =
        (size_t)((uint64_t)(start / ONE_SECOND) * UINT64_C(0x9E3779B97F4A7C15) >> 32) & mask;
    while (histogram->rows[at].count && histogram->rows[at].start != start)
        at = (at + 1) & mask;
    return at;
}

static bool grow(struct histogram *histogram)
{
    struct histogram_row *old = histogram->rows;
    size_t old_capacity = histogram->capacity, capacity = old ? 2 * old_capacity : 64;
    struct histogram_row *rows = calloc(capacity, sizeof *rows);
    if (!rows)
        return false;
    histogram->rows = rows;
    histogram->capacity = capacity;
    for (size_t i = 0; old && i < old_capacity; i++)
        if (old[i].count)
            rows[find_row(histogram, old[i].start)] = old[i];
    free(old);
    return true;
}

static bool add_to_span(struct histogram *histogram, struct time_range span, uint64_t count)
{
    if (2 * histogram->count >= histogram->capacity && !grow(histogram))
        return false;
    histogram->span = span;
    histogram->row = find_row(histogram, span.since);
    struct histogram_row *row = &histogram->rows[histogram->row];
    histogram->count += !row->count;
    *row = (struct histogram_row){span.since, row->count + count};
    return true;
}

bool histogram_add(struct histogram *histogram, instant time, uint64_t count)
{
    if (time_range_holds(histogram->span, time)) {
        histogram->rows[histogram->row].count += count;
        return true;
    }
    return time == INSTANT_NONE || !count ||
           add_to_span(histogram, calendar_span(&histogram->zone, histogram->length, time), count);
}

bool histogram_merge(struct histogram *histogram, const struct histogram *other)
{
    for (size_t i = 0; i < other->capacity; i++) {
        struct histogram_row row = other->rows[i];
        if (row.count &&
            !add_to_span(histogram, (struct time_range){row.start, row.start}, row.count))
            return false;
    }
    return true;
}

struct layout {
    struct histogram_style style;
    uint64_t most; /* the count that fills a bar */
    size_t width;  /* of the counts, on a terminal */
};

/* Any count but 0 shows. */
static void put_bar(const struct layout *layout, uint64_t count, size_t columns, struct buffer *out)
{
    size_t parts = layout->style.utf8 ? 8 : 1;
    size_t length =
        (size_t)((double)count / (double)layout->most * (double)(columns * parts) + 0.5);
    length += !length;
    buffer_put_byte(out, ' ');
    for (size_t part; length; length -= part) {
        part = length < parts ? length : parts;
        /* U+2588 is the full block, and each of the next seven is an eighth narrower. */
        if (layout->style.utf8)
            buffer_put(out, (uint8_t[]){0xE2, 0x96, (uint8_t)(0x90 - part)}, 3);
        else
            buffer_put_byte(out, '#');
    }
}

static void put_row(const struct layout *layout, struct zone_cache *zone, struct histogram_row row,
                    struct buffer *out)
{
    struct instant_text start = instant_text(zone, row.start);
    buffer_put_padded(out, row.count, layout->width);
    buffer_put_byte(out, '\t');
    buffer_put_string(out, start.text);
    /* The last column stays free, since some terminals wrap once it is written. */
    size_t used = (layout->width / TAB_STOP + 1) * TAB_STOP + strlen(start.text) + 2;
    if (row.count && layout->style.columns >= used + SHORTEST_BAR)
        put_bar(layout, row.count, layout->style.columns - used, out);
    buffer_put_byte(out, layout->style.terminator);
}

static instant next_start(struct histogram *histogram, instant start)
{
    return calendar_span(&histogram->zone, histogram->length, start).until;
}

/* The empty spans between two that are not, unless there are too many. */
static void put_gap(struct histogram *histogram, const struct layout *layout, instant before,
                    instant after, struct buffer *out)
{
    /* A span is longer than `length` only where clocks are set back, which is far less often than
       CLOCK_CHANGES times in MOST_EMPTY_ROWS spans. */
    enum { CLOCK_CHANGES = 16 };
    if (((uint64_t)after - (uint64_t)before) / (MOST_EMPTY_ROWS + CLOCK_CHANGES) >
        (uint64_t)histogram->length)
        return;
    instant first = next_start(histogram, before), start = first;
    for (size_t empty = 0; start < after; start = next_start(histogram, start))
        if (++empty > MOST_EMPTY_ROWS)
            return;
    for (start = first; start < after; start = next_start(histogram, start))
        put_row(layout, &histogram->zone, (struct histogram_row){start, 0}, out);
}

static int compare_rows(const void *left, const void *right)
{
    instant a = ((const struct histogram_row *)left)->start;
    instant b = ((const struct histogram_row *)right)->start;
    return (a > b) - (a < b);
}

void histogram_print(struct histogram *histogram, struct histogram_style style, struct buffer *out)
{
    struct histogram_row *rows = histogram->rows;
    struct layout layout = {.style = style};
    size_t count = 0;
    for (size_t i = 0; i < histogram->capacity; i++) {
        if (rows[i].count > layout.most)
            layout.most = rows[i].count;
        if (rows[i].count)
            rows[count++] = rows[i];
    }
    for (uint64_t rest = layout.most; style.columns && rest; rest /= 10)
        layout.width++;
    if (count)
        qsort(rows, count, sizeof *rows, compare_rows);
    for (size_t i = 0; i < count; i++) {
        if (i)
            put_gap(histogram, &layout, rows[i - 1].start, rows[i].start, out);
        put_row(&layout, &histogram->zone, rows[i], out);
    }
}

void histogram_free(struct histogram *histogram)
{
    free(histogram->rows);
}
