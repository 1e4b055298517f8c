#include "regex/select/context.h"

#include <stdlib.h>
#include <string.h>

size_t plan_cache_share(const struct match_plan *plan)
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

uint64_t *context_line_ends(struct match_context *context, bitmap *bits, struct block block)
{
    if (!context_got(context, bitmap_reserve(bits, block.size)))
        return NULL;
    context->scan->mark_byte(block.text, block.size, context->plan->options.terminator,
                             bits->items);
    return bits->items;
}

bool context_list_lines(struct match_context *context, struct block block, const uint64_t *marks,
                        span_list *lines)
{
    size_t count = context->scan->count_bits(marks, block.size);
    lines->count = 0;
    if (!context_got(context, VECTOR_RESERVE(lines, count)))
        return false;
    if (count)
        lines->count = context->scan->list_lines(block, marks, context->plan->options.terminator,
                                                 lines->items);
    return true;
}

struct late_build {
    struct match_plan plan;
    void (*build)(struct match_plan *plan, void *closure);
    void *closure;
};

static bool run_build(void *closure)
{
    struct late_build *late = closure;
    late->build(&late->plan, late->closure);
    return true;
}

bool context_build(struct match_context *context, struct arena *arena,
                   void (*build)(struct match_plan *plan, void *closure), void *closure)
{
    struct late_build late = {*context->plan, build, closure};
    late.plan.arena = arena;
    return arena_try(arena, run_build, &late, context->error);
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
