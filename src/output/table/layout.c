#include "output/table/layout.h"

enum { TAB_STOP = 8, SHORTEST_BAR = 4, GAP = 2 };

/* The column that `text` ends at if it starts at 0, taking each character to fill one. */
static size_t width_of(const uint8_t *text, size_t size)
{
    size_t width = 0;
    for (size_t i = 0; i < size; i++)
        width = text[i] == '\t' ? width + TAB_STOP - width % TAB_STOP
                                : width + !utf8_continues(text[i]);
    return width;
}

static void put_blanks(size_t count, struct buffer *out)
{
    while (count--)
        buffer_put_byte(out, ' ');
}

/* Puts the count and the statistics of a row, or with no row their titles, with tabs between. */
static void put_numbers(const struct table_shape *shape, const struct printed_row *row,
                        struct buffer *out)
{
    if (row)
        buffer_put_number(out, row->count);
    else
        buffer_put_string(out, "count");
    for (size_t i = 0; i < shape->measures.count; i++) {
        const struct measure *measure = &shape->measures.items[i];
        for (size_t k = 0; k < measure->statistics.count; k++) {
            const struct statistic *statistic = &measure->statistics.items[k];
            buffer_put_byte(out, '\t');
            if (!row && shape->measures.count > 1) {
                buffer_put(out, measure->field.spelling.text, measure->field.spelling.size);
                buffer_put_byte(out, ':');
            }
            if (!row)
                buffer_put(out, statistic->name.text, statistic->name.size);
            else if (row->series && row->series[i].count)
                fixed_print(series_statistic(row->series + i, statistic), out);
            else
                buffer_put_byte(out, '-');
        }
    }
}

/* Puts the time and the text, each after `gap`. */
static void put_key(struct layout *layout, const struct printed_row *row, const char *gap,
                    struct buffer *out)
{
    if (layout->shape->step) {
        buffer_put_string(out, gap);
        buffer_put_string(out, row                   ? instant_text(&layout->zone, row->time).text
                               : layout->shape->text ? "time                     "
                                                     : "time");
    }
    if (layout->shape->text) {
        buffer_put_string(out, gap);
        if (row)
            buffer_put(out, row->text.text, row->text.size);
        else
            buffer_put_string(out, layout->shape->title);
    }
}

/* Widens the columns for the numbers of a row or, with `out`, puts them there, aligned right. */
static void align_numbers(struct layout *layout, const struct printed_row *row, struct buffer *out)
{
    struct buffer *line = &layout->line;
    line->size = 0;
    put_numbers(layout->shape, row, line);
    for (size_t at = 0, column = 0; at < line->size; at++, column++) {
        const uint8_t *cell = line->bytes + at, *tab = memchr(cell, '\t', line->size - at);
        size_t size = tab ? (size_t)(tab - cell) : line->size - at, width = width_of(cell, size);
        if (column == layout->widths.count && !VECTOR_PUSH(&layout->widths, 0))
            line->failed = true;
        if (line->failed)
            return;
        if (width > layout->widths.items[column])
            layout->widths.items[column] = width;
        if (out) {
            put_blanks(layout->widths.items[column] - width + (column ? GAP : 0), out);
            buffer_put(out, cell, size);
        }
        at += size;
    }
}

/* Leaves in layout->line the key as it follows a count that has a bar, and returns its width. */
static size_t key_width(struct layout *layout, const struct printed_row *row)
{
    layout->line.size = 0;
    put_key(layout, row, "\t", &layout->line);
    return width_of(layout->line.bytes, layout->line.size);
}

/* The columns for a bar after a key of this width. The last column stays free, since some terminals
   wrap once it is written. */
static size_t room_for_bar(const struct layout *layout, size_t width)
{
    size_t used =
        (layout->widths.count ? *layout->widths.items / TAB_STOP * TAB_STOP : 0) + width + 2;
    return layout->shape->columns >= used + SHORTEST_BAR ? layout->shape->columns - used : 0;
}

void layout_fit(struct layout *layout, const struct printed_row *row)
{
    if (layout->shape->measures.count && !layout->widths.count)
        align_numbers(layout, NULL, NULL);
    align_numbers(layout, row, NULL);
    size_t width = key_width(layout, row);
    if (width > layout->text_end && room_for_bar(layout, width))
        layout->text_end = width;
    layout->most = row->count > layout->most ? row->count : layout->most;
}

/* Any count but 0 shows. */
static void put_bar(const struct layout *layout, uint64_t count, size_t columns)
{
    size_t parts = layout->shape->utf8 ? 8 : 1;
    size_t length =
        (size_t)((double)count / (double)layout->most * (double)(columns * parts) + 0.5);
    length += !length;
    for (size_t part; length; length -= part) {
        part = length < parts ? length : parts;
        /* U+2588 is the full block, and each of the next seven is an eighth narrower. */
        if (layout->shape->utf8)
            buffer_put(layout->out, (uint8_t[]){0xE2, 0x96, (uint8_t)(0x90 - part)}, 3);
        else
            buffer_put_byte(layout->out, '#');
    }
}

void layout_print_header(struct layout *layout)
{
    if (layout->shape->measures.count && layout->widths.count)
        layout_print(layout, NULL);
}

void layout_print(struct layout *layout, const struct printed_row *row)
{
    const struct table_shape *shape = layout->shape;
    struct buffer *out = layout->out;
    if (!shape->columns) {
        put_numbers(shape, row, out);
        put_key(layout, row, "\t", out);
    } else if (shape->measures.count) {
        align_numbers(layout, row, out);
        put_key(layout, row, "  ", out);
    } else {
        align_numbers(layout, row, out);
        size_t width = key_width(layout, row), room = room_for_bar(layout, layout->text_end);
        buffer_put(out, layout->line.bytes, layout->line.size);
        if (row->count && width <= layout->text_end && room) {
            put_blanks(layout->text_end - width + 1, out);
            put_bar(layout, row->count, room);
        }
    }
    buffer_put_byte(out, shape->terminator);
}
