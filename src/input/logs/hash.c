#include "input/logs/hash.h"

#include <stdlib.h>

#include "input/compress/format.h"

static uint64_t mix(uint64_t word)
{
    word *= UINT64_C(0x9E3779B97F4A7C15);
    return word ^ word >> 32;
}

uint64_t hash_bytes(const void *bytes, size_t size)
{
    const uint8_t *at = bytes;
    uint64_t hash = mix(size);
    for (; size >= 8; size -= 8, at += 8)
        hash = mix(mix(hash ^ number_at(at, 8)));
    return mix(mix(hash ^ number_at(at, size)));
}

struct hash_slot {
    uint64_t key;
    void *value;
};

/* The slot that has the key, or the empty one where it belongs. */
static struct hash_slot *slot_for(const struct hash_table *table, uint64_t key)
{
    size_t at = (size_t)mix(key) & (table->capacity - 1);
    while (table->slots[at].value && table->slots[at].key != key)
        at = (at + 1) & (table->capacity - 1);
    return &table->slots[at];
}

void *hash_table_get(const struct hash_table *table, uint64_t key)
{
    return table->count ? slot_for(table, key)->value : NULL;
}

bool hash_table_put(struct hash_table *table, uint64_t key, void *value)
{
    if (2 * table->count >= table->capacity) {
        size_t capacity = table->capacity ? 2 * table->capacity : 16;
        struct hash_table larger = {calloc(capacity, sizeof *larger.slots), table->count, capacity};
        if (!larger.slots)
            return false;
        for (size_t i = 0; i < table->capacity; i++)
            if (table->slots[i].value)
                *slot_for(&larger, table->slots[i].key) = table->slots[i];
        free(table->slots);
        *table = larger;
    }
    struct hash_slot *slot = slot_for(table, key);
    table->count += !slot->value;
    *slot = (struct hash_slot){key, value};
    return true;
}

void hash_table_free(struct hash_table *table)
{
    free(table->slots);
    *table = (struct hash_table){0};
}
