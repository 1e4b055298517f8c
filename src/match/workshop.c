#include "match/workshop.h"

#include <stdlib.h>
#include <string.h>

void *workshop_alloc(struct workshop *shop, size_t count, size_t size)
{
    void *memory = calloc(count, size);
    return workshop_got(shop, memory) ? memory : NULL;
}

uint64_t *workshop_bitmap(struct workshop *shop, bitmap *bits, size_t size)
{
    return workshop_got(shop, bitmap_reset(bits, size)) ? bits->items : NULL;
}

uint8_t *workshop_text(struct workshop *shop, text_buffer *buffer, size_t size)
{
    if (!workshop_got(shop, VECTOR_RESERVE(buffer, size + (size_t)2 * BLOCK_PAD)))
        return NULL;
    return buffer->items + BLOCK_PAD;
}

void workshop_count_filtered(struct workshop *shop, struct block block, const uint64_t *marks)
{
    const struct match_options *options = &shop->plan->options;
    shop->stats.filtered_bytes += block.size;
    for (size_t end = 0;
         options->wants_stats && (end = bits_next(marks, end, block.size)) < block.size; end++)
        shop->stats.passed_bytes +=
            end + 1 - shop->scan->line_start(block.text, end, options->terminator);
}
