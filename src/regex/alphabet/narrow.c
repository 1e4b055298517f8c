#include "regex/alphabet/narrow.h"

#include <string.h>

enum { PAGE = 64 }; /* the characters that differ only in their last byte */

static bool is_uniform(const uint8_t *page)
{
    return !memcmp(page, page + 1, PAGE - 1);
}

static void sum_up_long_lead(struct narrow_table *table, size_t lead)
{
    /* The six leads of the CJK ideographs have a bit each. The punctuation shares one. */
    static const uint8_t bits[16] = {128, 128, 64,  64,  1,   2,   4,   8,
                                     16,  32,  128, 128, 128, 128, 128, 64};
    const uint8_t *pages = table->of_code + lead * PAGE * PAGE;
    uint8_t votes[256] = {0};
    uint8_t usual = pages[0];
    for (size_t second = 0; second < PAGE; second++) {
        uint8_t byte = pages[second * PAGE];
        usual = ++votes[byte] > votes[usual] ? byte : usual;
    }
    table->of_long_lead[lead] = usual;
    table->long_lead_bits[lead] = bits[lead];
    for (size_t second = 0; second < PAGE; second++)
        if (pages[second * PAGE] != usual || !is_uniform(pages + second * PAGE))
            table->unusual_pages[second] |= bits[lead];
}

void narrow_table_fill(struct narrow_table *table, const struct symbol_map *map)
{
    table->map = map;
    for (const struct interval *at = map->alphabet->intervals; at->first < NARROW_PLANE; at++) {
        size_t end = at[1].first < NARROW_PLANE ? at[1].first : NARROW_PLANE;
        memset(table->of_code + at->first, symbol_narrow(map, at->symbol), end - at->first);
    }
    for (size_t lead = 0; lead < sizeof table->of_short_lead; lead++) {
        const uint8_t *page = table->of_code + lead * PAGE;
        table->of_short_lead[lead] = is_uniform(page) ? page[0] : map->rules.terminator;
    }
    memset(table->orders, 0, sizeof table->orders);
    for (unsigned byte = 0; byte < 256; byte++)
        for (unsigned left = byte, count = 0; left; left &= left - 1)
            table->orders[byte][count++] = (uint8_t)bits_lowest(left);
    memset(table->unusual_pages, 0, sizeof table->unusual_pages);
    for (size_t lead = 0; lead < sizeof table->of_long_lead; lead++)
        sum_up_long_lead(table, lead);
}
