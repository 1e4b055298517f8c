#include "match/gathering.h"

#include <stdlib.h>

bool gathering_fill(struct gathering *gathering, struct workshop *shop, struct block block,
                    const uint64_t *marks)
{
    span_list *lines = &gathering->lines;
    size_t count = shop->scan->count_bits(marks, block.size);
    gathering->block = (struct block){block.text, 0, block.ascii};
    lines->count = 0;
    if (!count)
        return true;
    if (!workshop_got(shop, VECTOR_RESERVE(lines, count)))
        return false;
    lines->count =
        shop->scan->list_lines(block, marks, shop->plan->options.terminator, lines->items);
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += lines->items[i].end + 1 - lines->items[i].start;
    gathering->block.size = size;
    gathering->block.text += lines->items[0].start;
    if (lines->items[0].start + size != lines->items[count - 1].end + 1) {
        uint8_t *text = workshop_text(shop, &gathering->text, size);
        if (!text)
            return false;
        shop->scan->copy_lines(block.text, lines->items, count, text);
        gathering->block.text = text;
    }
    gathering->marks = workshop_bitmap(shop, &gathering->bits, size);
    return gathering->marks;
}

void gathering_return_marks(const struct gathering *gathering, bool add, uint64_t *marks)
{
    size_t end = 0;
    for (size_t i = 0; i < gathering->lines.count; i++) {
        struct span line = gathering->lines.items[i];
        end += line.end + 1 - line.start;
        uint64_t kept = marks[line.end / 64] & ~((uint64_t)!add << line.end % 64);
        marks[line.end / 64] = kept | (uint64_t)bits_test(gathering->marks, end - 1)
                                          << line.end % 64;
    }
}

void gathering_close(struct gathering *gathering)
{
    free(gathering->lines.items);
    free(gathering->text.items);
    free(gathering->bits.items);
}
