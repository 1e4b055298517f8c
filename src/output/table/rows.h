/* A hash table of rows, each with a key of a time and a text. Private to the table.

   Rows lie one after another in blocks that never move. Beside its text a row takes 12 bytes, up to
   3 of padding, and 10 to 15 in the index. */
#ifndef BSGREP_OUTPUT_TABLE_ROWS_H
#define BSGREP_OUTPUT_TABLE_ROWS_H

#include "output/table/series.h"
#include "time/instant.h"

typedef uint64_t row_count __attribute__((aligned(4)));

/* In memory, a row follows a series for each measure and then its time, if the table has times. */
struct row {
    row_count count;
    uint32_t size;
    uint8_t text[];
};

struct row_slot {
    uint32_t hash;
    uint32_t place; /* of the row, as a block and an offset in it; 0 in a free slot */
};

struct row_block {
    uint8_t *bytes;
    size_t used, size;
};

/* All zeros but for the first three members is empty. */
struct row_set {
    bool has_times;
    size_t measures;
    unsigned shared_bits;   /* the top bits of a hash that are the same in all its rows */
    struct row_slot *slots; /* nearly in the order of their hashes */
    size_t capacity, count, bytes;
    VECTOR(struct row_block) blocks;
};

enum { ROW_OFFSET_BITS = 14, ROW_UNIT = 4 };

static inline struct row *row_at(const struct row_set *set, uint32_t place)
{
    return (struct row *)(void *)(set->blocks.items[(place >> ROW_OFFSET_BITS) - 1].bytes +
                                  (size_t)(place % (1U << ROW_OFFSET_BITS)) * ROW_UNIT);
}

static inline size_t row_prefix_size(const struct row_set *set)
{
    return set->measures * sizeof(struct series) + (set->has_times ? sizeof(instant) : 0);
}

static inline instant row_time(const struct row_set *set, const struct row *row)
{
    instant time = 0;
    if (set->has_times)
        memcpy(&time, (const uint8_t *)row - sizeof time, sizeof time);
    return time;
}

static inline struct series *row_series(const struct row_set *set, const struct row *row)
{
    return (struct series *)(void *)((uint8_t *)row - row_prefix_size(set));
}

/* Where the search for a hash begins. */
static inline size_t row_home(const struct row_set *set, uint32_t hash)
{
    return (size_t)((uint64_t)(uint32_t)(hash << set->shared_bits) * set->capacity >> 32);
}

/* The row of this key, which is added with a count of 0 if it is new. NULL if memory ran out. */
struct row *row_set_find(struct row_set *set, uint32_t hash, instant time, struct value text);

/* A walk over the rows, in the order of their memory. All zeros is before the first. */
struct row_walk {
    size_t block, at;
};

struct row *row_set_next(const struct row_set *set, struct row_walk *walk);

/* Frees all that it holds, and leaves it empty. */
void row_set_clear(struct row_set *set);

#endif
