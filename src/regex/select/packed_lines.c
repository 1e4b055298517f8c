#include "regex/select/packed_lines.h"

#include <stdlib.h>

bool packed_lines_fill(struct packed_lines *packed, struct match_context *context,
                       struct block block, const uint64_t *marks)
{
    return context_list_lines(context, block, marks, &packed->lines) &&
           packed_lines_pack(packed, context, block);
}

bool packed_lines_pack(struct packed_lines *packed, struct match_context *context,
                       struct block block)
{
    const span_list *lines = &packed->lines;
    size_t count = lines->count;
    packed->block = (struct block){block.text, 0, block.ascii};
    if (!count)
        return true;
    size_t size = 0;
    bool in_a_row = true;
    for (size_t i = 0; i < count; i++) {
        in_a_row &= lines->items[i].start == lines->items[0].start + size;
        size += lines->items[i].end + 1 - lines->items[i].start;
    }
    packed->block.size = size;
    packed->block.text += lines->items[0].start;
    if (!in_a_row) {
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

bool odd_lines_mark(struct odd_lines *lines, struct match_context *context,
                    const struct odd_spellings *spellings, struct block block, uint64_t **marks)
{
    struct byteset odd = spellings->always;
    *marks = NULL;
    if (block.ascii)
        return true;
    if (byteset_size(&spellings->strays) && !context->scan->is_utf8(block.text, block.size))
        byteset_add_all(&odd, &spellings->strays);
    if (!byteset_size(&odd))
        return true;
    *marks = context_bitmap(context, &lines->marks, block.size);
    if (!*marks || !context_got(context, bitmap_reserve(&lines->places, block.size)))
        return false;
    struct byte_test test = byte_test_for(&odd);
    context->scan->mark_test(block.text, bits_words(block.size), &test, lines->places.items);
    context->scan->mark_lines(block.text, block.size, lines->places.items,
                              context->plan->options.terminator, false, *marks);
    return true;
}

void odd_lines_close(struct odd_lines *lines)
{
    free(lines->places.items);
    free(lines->marks.items);
}
