#include "output/table/rows.h"

#include <stdlib.h>

#include "base/os/heap.h"

enum { FIRST_CAPACITY = 16, FIRST_BLOCK = 512, LARGEST_BLOCK = ROW_UNIT << ROW_OFFSET_BITS };

static size_t room_for(const struct row_set *set, size_t size)
{
    size_t alignment = set->measures ? _Alignof(struct series) : ROW_UNIT;
    return (row_prefix_size(set) + sizeof(struct row) + size + alignment - 1) & -alignment;
}

/* A small set doubles, for speed. A large one grows by half, for memory. */
static bool grow(struct row_set *set)
{
    struct row_set old = *set;
    size_t capacity =
        old.capacity + (old.shared_bits ? old.capacity / 2 : old.capacity) + FIRST_CAPACITY;
    struct row_slot *slots = calloc(capacity, sizeof *slots);
    if (!slots)
        return false;
    heap_advise(slots, capacity * sizeof *slots);
    set->slots = slots;
    set->capacity = capacity;
    for (size_t i = 0; i < old.capacity; i++) {
        if (!old.slots[i].place)
            continue;
        size_t at = row_home(set, old.slots[i].hash);
        while (slots[at].place)
            at = at + 1 < capacity ? at + 1 : 0;
        slots[at] = old.slots[i];
    }
    free(old.slots);
    return true;
}

/* Makes sure that the last block has `room` free. A block has room after its last row too, so that
   texts can be read in whole words. */
static bool make_room(struct row_set *set, size_t room)
{
    size_t count = set->blocks.count;
    if (count && room <= set->blocks.items[count - 1].size - set->blocks.items[count - 1].used)
        return true;
    size_t size =
        set->bytes + FIRST_BLOCK < LARGEST_BLOCK ? set->bytes + FIRST_BLOCK : LARGEST_BLOCK;
    size = size > room ? size : room;
    struct row_block fresh = {malloc(size + sizeof(uint64_t)), 0, size};
    if (fresh.bytes && !((count + 1) >> (32 - ROW_OFFSET_BITS)) && VECTOR_PUSH(&set->blocks, fresh))
        return true;
    free(fresh.bytes);
    return false;
}

/* The place of a new row of zeros with this key, or 0 if memory ran out. */
static uint32_t add_row(struct row_set *set, instant time, struct value text)
{
    size_t room = room_for(set, text.size), prefix = row_prefix_size(set);
    if (text.size > UINT32_MAX || prefix >= LARGEST_BLOCK || !make_room(set, room))
        return 0;
    struct row_block *block = &set->blocks.items[set->blocks.count - 1];
    struct row *row = (struct row *)(void *)(block->bytes + block->used + prefix);
    uint32_t place =
        (uint32_t)(set->blocks.count << ROW_OFFSET_BITS | (block->used + prefix) / ROW_UNIT);
    if (set->measures)
        memset(block->bytes + block->used, 0, prefix);
    if (set->has_times)
        memcpy((uint8_t *)row - sizeof time, &time, sizeof time);
    row->count = 0;
    row->size = (uint32_t)text.size;
    memcpy(row->text, text.text, text.size);
    block->used += room;
    set->bytes += room;
    return place;
}

struct row *row_set_find(struct row_set *set, uint32_t hash, instant time, struct value text)
{
    /* A thread's own set is small and is searched for each line, so it is kept emptier. */
    if (set->count * 10 >= set->capacity * (set->shared_bits ? 8 : 4) && !grow(set))
        return NULL;
    size_t at = row_home(set, hash);
    for (; set->slots[at].place; at = at + 1 < set->capacity ? at + 1 : 0) {
        if (set->slots[at].hash != hash)
            continue;
        struct row *row = row_at(set, set->slots[at].place);
        if (row->size == text.size && row_time(set, row) == time &&
            !memcmp(row->text, text.text, text.size))
            return row;
    }
    set->slots[at] = (struct row_slot){hash, add_row(set, time, text)};
    if (!set->slots[at].place)
        return NULL;
    set->count++;
    return row_at(set, set->slots[at].place);
}

struct row *row_set_next(const struct row_set *set, struct row_walk *walk)
{
    for (; walk->block < set->blocks.count; walk->block++, walk->at = 0) {
        const struct row_block *block = &set->blocks.items[walk->block];
        if (walk->at < block->used) {
            struct row *row =
                (struct row *)(void *)(block->bytes + walk->at + row_prefix_size(set));
            walk->at += room_for(set, row->size);
            return row;
        }
    }
    return NULL;
}

void row_set_clear(struct row_set *set)
{
    struct row_walk walk = {0};
    for (struct row *row; set->measures && (row = row_set_next(set, &walk));)
        for (size_t i = 0; i < set->measures; i++)
            series_free(row_series(set, row) + i);
    for (size_t i = 0; i < set->blocks.count; i++)
        free(set->blocks.items[i].bytes);
    free(set->blocks.items);
    free(set->slots);
    *set = (struct row_set){
        .has_times = set->has_times, .measures = set->measures, .shared_bits = set->shared_bits};
}
