#include "output/table/table.h"

#include <stdlib.h>

#include "base/bitmap.h"
#include "base/clock.h"

/* What a thread holds before it merges. */
enum { OWN_ROWS = 1 << 15, OWN_BYTES = 4 << 20, AHEAD = 8 };

static struct row_set empty_set(const struct table_shape *shape, unsigned shared_bits)
{
    return (struct row_set){
        .has_times = shape->step, .measures = shape->measures.count, .shared_bits = shared_bits};
}

struct table *table_new(const struct table_shape *shape)
{
    struct table *table =
        calloc(1, sizeof *table + shape->measures.count * sizeof(struct measured));
    if (!table)
        return NULL;
    table->shape = shape;
    table->seed = (uintptr_t)table ^ clock_milliseconds() << 32;
    for (size_t i = 0; i < SHARDS; i++)
        table->shards[i] = (struct shard){PTHREAD_MUTEX_INITIALIZER, empty_set(shape, SHARD_BITS)};
    return table;
}

void table_free(struct table *table)
{
    for (size_t i = 0; table && i < SHARDS; i++)
        row_set_clear(&table->shards[i].rows);
    free(table);
}

bool table_writer_init(struct table_writer *writer, struct table *table)
{
    *writer = (struct table_writer){.table = table};
    if (table)
        writer->rows = empty_set(table->shape, 0);
    return !writer->rows.measures ||
           (writer->measured = calloc(writer->rows.measures, sizeof *writer->measured));
}

void table_writer_free(struct table_writer *writer)
{
    row_set_clear(&writer->rows);
    free(writer->measured);
}

static inline uint64_t mix(uint64_t bits)
{
    uint128 product = (uint128)bits * UINT64_C(0x9E3779B97F4A7C15);
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint32_t hash_of(uint64_t seed, struct value text)
{
    uint64_t hash = seed + text.size;
    size_t at = 0;
    for (; text.size - at > sizeof hash; at += sizeof hash)
        hash = mix(hash ^ word_at(text.text + at));
    uint64_t last = at < text.size ? word_at(text.text + at) << (64 - 8 * (text.size - at)) : 0;
    return (uint32_t)(mix(mix(hash ^ last) + seed) >> 32);
}

/* Merges the rows from slot `at` on that belong to one shard, and returns the next slot. */
static size_t merge_run(struct table_writer *writer, size_t at, bool *merged)
{
    const struct row_set *own = &writer->rows;
    uint32_t index = own->slots[at].hash >> (32 - SHARD_BITS);
    struct shard *shard = &writer->table->shards[index];
    pthread_mutex_lock(&shard->lock);
    for (size_t ahead = at; *merged && at < own->capacity; at++) {
        struct row_slot slot = own->slots[at];
        if (!slot.place)
            continue;
        if (slot.hash >> (32 - SHARD_BITS) != index)
            break;
        for (; shard->rows.slots && ahead < own->capacity && ahead < at + (size_t)4 * AHEAD;
             ahead++)
            if (own->slots[ahead].place)
                __builtin_prefetch(shard->rows.slots +
                                   row_home(&shard->rows, own->slots[ahead].hash));
        struct row *from = row_at(own, slot.place);
        struct row *to = row_set_find(&shard->rows, slot.hash, row_time(own, from),
                                      (struct value){from->text, from->size});
        *merged = to;
        for (size_t i = 0; to && i < own->measures; i++)
            *merged &= series_merge(row_series(own, to) + i, row_series(own, from) + i);
        if (to)
            to->count += from->count;
    }
    pthread_mutex_unlock(&shard->lock);
    return at;
}

static bool merge_rows(struct table_writer *writer)
{
    struct row_set *own = &writer->rows;
    bool merged = true;
    for (size_t at = 0; merged && at < own->capacity;)
        at = own->slots[at].place ? merge_run(writer, at, &merged) : at + 1;
    struct row_slot *slots = own->slots;
    size_t capacity = own->capacity;
    own->slots = NULL;
    row_set_clear(own);
    own->slots = slots ? memset(slots, 0, capacity * sizeof *slots) : NULL;
    own->capacity = capacity;
    writer->span_row = NULL;
    return merged;
}

struct row *table_add(struct table_writer *writer, instant time, struct value text, uint64_t count)
{
    const struct table *table = writer->table;
    if (writer->rows.has_times && !time_range_holds(writer->span, time)) {
        writer->span = calendar_span(&writer->zone, table->shape->step, time);
        writer->span_row = NULL;
    }
    struct row *row = writer->span_row;
    if (!row) {
        if ((writer->rows.count >= OWN_ROWS || writer->rows.bytes >= OWN_BYTES) &&
            !merge_rows(writer))
            return NULL;
        time = writer->span.since;
        if (!(row = row_set_find(&writer->rows, hash_of(table->seed ^ (uint64_t)time, text), time,
                                 text)))
            return NULL;
        writer->span_row = table->shape->text == TEXT_NONE ? row : NULL;
    }
    row->count += count;
    return row;
}

bool table_measure(struct table_writer *writer, struct row *row, size_t measure, struct value value)
{
    if (!value.text || number_is_placeholder(value))
        return true;
    struct number number;
    size_t kind = number_parse(value, &number) ? number.kind : NUMBER_KINDS;
    if (!writer->measured[measure].counts[kind]++)
        writer->measured[measure].examples[kind] = notice_quote(value.text, value.size);
    return kind == NUMBER_KINDS ||
           series_add(row_series(&writer->rows, row) + measure, &number,
                      writer->table->shape->measures.items[measure].has_percentiles);
}

bool table_merge(struct table_writer *writer)
{
    struct table *table = writer->table;
    if (!table)
        return true;
    pthread_mutex_lock(&table->shards->lock);
    for (size_t i = 0; writer->measured && i < writer->rows.measures; i++)
        for (size_t kind = 0; kind <= NUMBER_KINDS; kind++) {
            if (!table->measured[i].counts[kind])
                table->measured[i].examples[kind] = writer->measured[i].examples[kind];
            table->measured[i].counts[kind] += writer->measured[i].counts[kind];
            writer->measured[i].counts[kind] = 0;
        }
    pthread_mutex_unlock(&table->shards->lock);
    return merge_rows(writer);
}

bool table_has_all_measures(const struct table *table)
{
    for (size_t i = 0; i < table->shape->measures.count; i++) {
        const uint64_t *counts = table->measured[i].counts;
        if (!counts[NUMBER_PLAIN] && !counts[NUMBER_SECONDS] && !counts[NUMBER_BYTES])
            return false;
    }
    return true;
}
