#include "output/buffer.h"

#include "base/vector.h"

void buffer_put_slowly(struct buffer *buffer, const void *bytes, size_t size)
{
    const uint8_t *next = bytes;
    while (size && !buffer->failed) {
        if (buffer->drain && buffer->size >= BUFFER_LIMIT)
            buffer->drain(buffer->context);
        size_t part = size;
        if (buffer->drain && part > BUFFER_LIMIT - buffer->size)
            part = BUFFER_LIMIT - buffer->size;
        if (part > buffer->capacity - buffer->size &&
            !vector_grow(&buffer->bytes, &buffer->capacity, buffer->size + part, 1)) {
            buffer->failed = true;
            return;
        }
        memcpy(buffer->bytes + buffer->size, next, part);
        buffer->size += part;
        next += part;
        size -= part;
    }
}

void buffer_put_padded(struct buffer *buffer, uint64_t number, size_t width)
{
    char digits[20];
    size_t at = sizeof digits;
    for (; number >= 100; number /= 100) {
        unsigned pair = (unsigned)(number % 100);
        digits[--at] = (char)('0' + pair % 10);
        digits[--at] = (char)('0' + pair / 10);
    }
    digits[--at] = (char)('0' + number % 10);
    if (number >= 10)
        digits[--at] = (char)('0' + number / 10);
    while (sizeof digits - at < width)
        digits[--at] = ' ';
    buffer_put(buffer, digits + at, sizeof digits - at);
}
