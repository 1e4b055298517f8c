/* The one table behind --tally, --count-each, --count-by and --measure. A row has a key of a span
   of time and a text, either of which the table may lack, and holds a count and statistics.

   Each thread adds to a small set of rows of its own, which stays in its cache. When that is full,
   it is merged into the shared table, whose shards each have a lock. So a key is held once however
   many threads there are, and they seldom wait. */
#ifndef BSGREP_OUTPUT_TABLE_TABLE_H
#define BSGREP_OUTPUT_TABLE_TABLE_H

#include <pthread.h>

#include "output/notices.h"
#include "output/table/rows.h"
#include "time/calendar.h"

struct table_shape {
    duration step; /* the length of a span of time, from duration_parse_step; or 0 for no times */
    enum table_text {
        TEXT_NONE,
        TEXT_FREE,    /* any text, with the greatest count or first statistic first */
        TEXT_PATTERN, /* the index of a pattern, in their order, with rows of 0 too */
    } text;
    VECTOR(struct measure) measures;
    uint64_t most_rows; /* of each span */
    uint64_t min_count; /* of a row that is printed */
    uint8_t terminator;
    size_t columns;    /* of the terminal, or 0 if it is not printed on one */
    bool utf8;         /* bars may be drawn with block elements */
    const char *title; /* of the text's column */
};

/* What was given to one measure, by kind of number. The last kind is that of no number. */
struct measured {
    uint64_t counts[NUMBER_KINDS + 1];
    struct quotation examples[NUMBER_KINDS + 1];
};

enum { SHARD_BITS = 6, SHARDS = 1 << SHARD_BITS };

struct table {
    const struct table_shape *shape;
    uint64_t seed; /* of the hash, so that no input can be made to collide */
    struct shard {
        pthread_mutex_t lock;
        struct row_set rows;
    } shards[SHARDS];
    struct measured measured[]; /* under the first shard's lock */
};

/* NULL if memory ran out. */
struct table *table_new(const struct table_shape *shape);
void table_free(struct table *table);

/* One thread's way to add to a table. */
struct table_writer {
    struct table *table;
    struct row_set rows;
    struct measured *measured;
    struct zone_cache zone;
    struct time_range span; /* the last that was added to */
    struct row *span_row;   /* its row, where rows have no text; or NULL */
};

/* False if memory ran out. It must be freed either way. `table` may be NULL. */
bool table_writer_init(struct table_writer *writer, struct table *table);
void table_writer_free(struct table_writer *writer);

/* Adds to the count of a row, and returns it, or NULL if memory ran out. The row lasts until the
   next call. `text` must be followed by 8 readable bytes. */
struct row *table_add(struct table_writer *writer, instant time, struct value text, uint64_t count);

/* The text of the rows of a pattern, which is put in `room`. */
static inline struct value table_pattern_text(size_t pattern, uint8_t room[2 * sizeof(uint64_t)])
{
    for (size_t i = 0; i < sizeof(uint64_t); i++)
        room[i] = (uint8_t)((uint64_t)pattern >> (56 - 8 * i));
    return (struct value){room, sizeof(uint64_t)};
}

/* These two return false if memory ran out. */
bool table_measure(struct table_writer *writer, struct row *row, size_t measure,
                   struct value value);

/* Moves all that the writer holds into the table. */
bool table_merge(struct table_writer *writer);

/* After all writers have merged: whether each measure has had a number. */
bool table_has_all_measures(const struct table *table);

/* What printing needs beside the table. */
struct table_printing {
    const struct value *patterns;
    size_t pattern_count;
    size_t threads; /* that may sort */
    struct notices *notices;
    struct buffer *out; /* or NULL to print nothing */
};

/* After all writers have merged. Sets `*has_rows`. On failure it prints nothing. After this the
   table can only be freed. */
bool table_print(struct table *table, const struct table_printing *printing, bool *has_rows,
                 struct error *error);

#endif
