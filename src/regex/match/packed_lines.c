#include "regex/match/packed_lines.h"

#include <stdlib.h>

bool packed_lines_fill(struct packed_lines *packed, struct match_context *context,
                       struct block block, const uint64_t *marks)
{
    span_list *lines = &packed->lines;
    size_t count = context->scan->count_bits(marks, block.size);
    packed->block = (struct block){block.text, 0, block.ascii};
    lines->count = 0;
    if (!count)
        return true;
    if (!context_got(context, VECTOR_RESERVE(lines, count)))
        return false;
    lines->count =
        context->scan->list_lines(block, marks, context->plan->options.terminator, lines->items);
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += lines->items[i].end + 1 - lines->items[i].start;
    packed->block.size = size;
    packed->block.text += lines->items[0].start;
    if (lines->items[0].start + size != lines->items[count - 1].end + 1) {
        uint8_t *text = context_text(context, &packed->text, size);
        if (!text)
            return false;
        context->scan->copy_lines(block.text, lines->items, count, text);
        packed->block.text = text;
    }
    packed->marks = context_bitmap(context, &packed->bits, size);
    return packed->marks;
}

void packed_lines_return_marks(const struct packed_lines *packed, bool add, uint64_t *marks)
{
    size_t end = 0;
    for (size_t i = 0; i < packed->lines.count; i++) {
        struct span line = packed->lines.items[i];
        end += line.end + 1 - line.start;
        uint64_t kept = marks[line.end / 64] & ~((uint64_t)!add << line.end % 64);
        marks[line.end / 64] = kept | (uint64_t)bits_test(packed->marks, end - 1) << line.end % 64;
    }
}

void packed_lines_close(struct packed_lines *packed)
{
    free(packed->lines.items);
    free(packed->text.items);
    free(packed->bits.items);
}
