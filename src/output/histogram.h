/* Counts lines by the span of time that they fall in, for --count-by. */
#ifndef BSGREP_OUTPUT_HISTOGRAM_H
#define BSGREP_OUTPUT_HISTOGRAM_H

#include "output/buffer.h"
#include "time/calendar.h"

/* Empty when all but `length` is zeros. */
struct histogram {
    duration length; /* of a span, from duration_parse_step */
    struct histogram_row *rows;
    size_t capacity, count;
    struct time_range span; /* the last that was counted in, */
    size_t row;             /* and its row */
    struct zone_cache zone;
};

/* These two return false if memory ran out. */

/* INSTANT_NONE is in no span, and is not counted. */
bool histogram_add(struct histogram *histogram, instant time, uint64_t count);

bool histogram_merge(struct histogram *histogram, const struct histogram *other);

struct histogram_style {
    uint8_t terminator;
    size_t columns; /* of the terminal, or 0 for no bars */
    bool utf8;      /* bars may be drawn with block elements */
};

/* In time order, with the empty spans between. After this it can only be freed. */
void histogram_print(struct histogram *histogram, struct histogram_style style, struct buffer *out);

void histogram_free(struct histogram *histogram);

#endif
