#include "automata/narrow.h"

#include <string.h>

/* The one byte of the `count` characters from `first`, or `mixed`. */
static uint8_t common_byte(const struct narrow_table *table, size_t first, size_t count,
                           uint8_t mixed)
{
    const uint8_t *bytes = table->of_code + first;
    return memcmp(bytes, bytes + 1, count - 1) ? mixed : bytes[0];
}

void narrow_table_fill(struct narrow_table *table, const struct symbol_map *map)
{
    table->map = map;
    for (const struct interval *at = map->alphabet->intervals; at->first < NARROW_PLANE; at++) {
        size_t end = at[1].first < NARROW_PLANE ? at[1].first : NARROW_PLANE;
        memset(table->of_code + at->first, symbol_narrow(map, at->symbol), end - at->first);
    }
    uint8_t mixed = map->rules.terminator;
    memset(table->of_lead, mixed, sizeof table->of_lead);
    for (size_t lead = 0; lead < 32; lead++)
        table->of_lead[lead] = common_byte(table, lead << 6, 1 << 6, mixed);
    for (size_t lead = 0; lead < 16; lead++)
        table->of_lead[32 + lead] = common_byte(table, lead << 12, 1 << 12, mixed);
}
