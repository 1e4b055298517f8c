/* Prints the rows of a table one by one: with tabs between the cells, or on a terminal aligned,
   with a header or with bars. Private to the table. */
#ifndef BSGREP_OUTPUT_TABLE_LAYOUT_H
#define BSGREP_OUTPUT_TABLE_LAYOUT_H

#include "output/table/table.h"

struct printed_row {
    uint64_t count;
    const struct series *series; /* or NULL if all are empty */
    instant time;
    struct value text;
};

/* The caller sets the first two members, clears the rest, and frees `widths` and `line`. */
struct layout {
    const struct table_shape *shape;
    struct buffer *out;
    VECTOR(size_t) widths; /* of the count and each statistic, on a terminal */
    size_t text_end;       /* the widest of the times and texts that leave room for a bar */
    uint64_t most;         /* the count that fills a bar */
    struct zone_cache zone;
    struct buffer line;
};

/* On a terminal, every row goes through layout_fit before the first is printed. */
void layout_fit(struct layout *layout, const struct printed_row *row);
void layout_print_header(struct layout *layout);
void layout_print(struct layout *layout, const struct printed_row *row);

#endif
