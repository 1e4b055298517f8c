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
    if (!workshop_got(shop, VECTOR_RESERVE(bits, bits_room(size))))
        return NULL;
    return memset(bits->items, 0, bits_room(size) * sizeof *bits->items);
}

uint8_t *workshop_text(struct workshop *shop, text_buffer *buffer, size_t size)
{
    if (!workshop_got(shop, VECTOR_RESERVE(buffer, size + (size_t)2 * BLOCK_PAD)))
        return NULL;
    return buffer->items + BLOCK_PAD;
}
