#include "output/buffer.h"

#include "base/bitmap.h"
#include "base/vector.h"

uint8_t *buffer_make_room(struct buffer *buffer, size_t *size)
{
    if (buffer->failed)
        return NULL;
    if (buffer->drain && buffer->size >= BUFFER_LIMIT)
        buffer->drain(buffer->context);
    if (buffer->drain && *size > BUFFER_LIMIT - buffer->size)
        *size = BUFFER_LIMIT - buffer->size;
    buffer->failed = *size > buffer->capacity - buffer->size &&
                     !vector_grow(&buffer->bytes, &buffer->capacity, buffer->size + *size, 1);
    return buffer->failed ? NULL : buffer->bytes + buffer->size;
}

void buffer_put_slowly(struct buffer *buffer, const void *bytes, size_t size)
{
    const uint8_t *next = bytes;
    while (size) {
        size_t part = size;
        uint8_t *room = buffer_make_room(buffer, &part);
        if (!room)
            return;
        memcpy(room, next, part);
        buffer->size += part;
        next += part;
        size -= part;
    }
}

/* The eight decimal digits of a number below 10^8, one in each byte, the first in the lowest. Each
   step splits every field in two, dividing by a multiplication. */
static uint64_t eight_digits(uint64_t number)
{
    uint64_t fours = number / 10000 | number % 10000 << 32;
    uint64_t hundreds = fours * 10486 >> 20 & 0x0000007F0000007F;
    uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
    uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000F;
    return tens | (twos - tens * 10) << 8;
}

void buffer_put_padded(struct buffer *buffer, uint64_t number, size_t width)
{
    enum { GROUP = 100000000 };
    uint64_t groups[3];
    size_t count = 0;
    do
        groups[count++] = eight_digits(number % GROUP);
    while (number /= GROUP);
    size_t zeros = (size_t)__builtin_ctzll(groups[count - 1] | UINT64_C(1) << 56) / 8;
    for (size_t size = 8 * count - zeros; size < width; size++)
        buffer_put_byte(buffer, ' ');
    for (; count--; zeros = 0) {
        uint64_t digits = little_endian((groups[count] | UINT64_MAX / 255 * '0') >> 8 * zeros);
        if (sizeof digits < buffer->capacity - buffer->size) {
            memcpy(buffer->bytes + buffer->size, &digits, sizeof digits);
            buffer->size += sizeof digits - zeros;
        } else {
            buffer_put_slowly(buffer, &digits, sizeof digits - zeros);
        }
    }
}
