#include "regex/match/context.h"

#include <stdlib.h>
#include <string.h>

size_t plan_cache_share(const struct plan *plan)
{
    enum { PER_SYMBOL = 64, MOST = 128 << 20 };
    size_t size = plan->options.cache_size;
    if (!size && plan->symbols < (MOST - MATCHER_DEFAULT_CACHE) / PER_SYMBOL)
        size = MATCHER_DEFAULT_CACHE + PER_SYMBOL * plan->symbols;
    return (size ? size : MOST) / (plan->dfa_count ? plan->dfa_count : 1);
}

void *context_alloc(struct match_context *context, size_t count, size_t size)
{
    void *memory = calloc(count, size);
    return context_got(context, memory) ? memory : NULL;
}

uint64_t *context_bitmap(struct match_context *context, bitmap *bits, size_t size)
{
    return context_got(context, bitmap_reset(bits, size)) ? bits->items : NULL;
}

uint8_t *context_text(struct match_context *context, text_buffer *buffer, size_t size)
{
    if (!context_got(context, VECTOR_RESERVE(buffer, size + (size_t)2 * BLOCK_PAD)))
        return NULL;
    return buffer->items + BLOCK_PAD;
}

void context_count_filtered(struct match_context *context, struct block block,
                            const uint64_t *marks)
{
    const struct match_options *options = &context->plan->options;
    context->stats.filtered_bytes += block.size;
    for (size_t end = 0;
         options->wants_stats && (end = bits_next(marks, end, block.size)) < block.size; end++)
        context->stats.passed_bytes +=
            end + 1 - context->scan->line_start(block.text, end, options->terminator);
}
