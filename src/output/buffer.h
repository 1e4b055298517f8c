/* Output as it is put together in memory. A lack of memory is remembered instead of returned, so
   that the code that formats has nothing to check. */
#ifndef BSGREP_OUTPUT_BUFFER_H
#define BSGREP_OUTPUT_BUFFER_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* A buffer with a `drain` calls it instead of growing past this. */
enum { BUFFER_LIMIT = 512 << 10 };

/* All zeros is empty. The owner frees `bytes`. */
struct buffer {
    uint8_t *bytes;
    size_t size, capacity;
    bool failed;
    void (*drain)(void *context); /* empties the buffer */
    void *context;
};

/* Room after the bytes for `*size` more, or for fewer but some, which it then sets. The caller adds
   what it fills to the buffer's size. NULL if the buffer has failed. */
uint8_t *buffer_make_room(struct buffer *buffer, size_t *size);

void buffer_put_slowly(struct buffer *buffer, const void *bytes, size_t size);

static inline void buffer_put(struct buffer *buffer, const void *bytes, size_t size)
{
    if (size < buffer->capacity - buffer->size) {
        memcpy(buffer->bytes + buffer->size, bytes, size);
        buffer->size += size;
    } else {
        buffer_put_slowly(buffer, bytes, size);
    }
}

enum { BUFFER_SHORT = 32 };

/* Faster for what is usually short, but may read BUFFER_SHORT bytes whatever `size` is. */
static inline void buffer_put_short(struct buffer *buffer, const void *bytes, size_t size)
{
    if (size <= BUFFER_SHORT && BUFFER_SHORT < buffer->capacity - buffer->size) {
        memcpy(buffer->bytes + buffer->size, bytes, BUFFER_SHORT);
        buffer->size += size;
    } else {
        buffer_put(buffer, bytes, size);
    }
}

static inline void buffer_put_byte(struct buffer *buffer, uint8_t byte)
{
    buffer_put(buffer, &byte, 1);
}

static inline void buffer_put_string(struct buffer *buffer, const char *string)
{
    buffer_put(buffer, string, strlen(string));
}

/* In decimal, after the spaces that bring it to `width`. */
void buffer_put_padded(struct buffer *buffer, uint64_t number, size_t width);

static inline void buffer_put_number(struct buffer *buffer, uint64_t number)
{
    buffer_put_padded(buffer, number, 0);
}

#endif
