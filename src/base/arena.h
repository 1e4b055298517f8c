/* Memory for things that are built once and freed together, such as a compiled pattern.

   An allocation never returns NULL: when memory runs out it jumps to the innermost arena_try,
   which turns that into an error value. So code under arena_try checks no allocation, and must own
   nothing but arena memory. */
#ifndef BSGREP_BASE_ARENA_H
#define BSGREP_BASE_ARENA_H

#include <setjmp.h>

#include "base/error.h"

/* All zeros is an empty arena. */
struct arena {
    struct arena_chunk *chunks;
    uint8_t *free;
    size_t left;
    size_t total;
    jmp_buf *escape;
};

/* Returns work(context), or false with `error` set if `arena` ran out of memory meanwhile. */
bool arena_try(struct arena *arena, bool (*work)(void *context), void *context,
               struct error *error);

/* Zeroed room for `count` items of `size` bytes, aligned for any type. */
void *arena_alloc(struct arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));

#define ARENA_NEW(arena, type, count) ((type *)arena_alloc(arena, count, sizeof(type)))

/* Returns `items`, or a copy of them, with room for one more. The array must have grown from NULL
   by this call alone, one item at a time, because its capacity is implied by `count`. */
void *arena_grow(struct arena *arena, void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));

/* Appends `value` to the array `items` and increments `count`. */
#define ARENA_PUSH(arena, items, count, value)                                                     \
    do {                                                                                           \
        __typeof__(*(items)) pushed_ = (value);                                                    \
        (items) = arena_grow(arena, items, count, sizeof(__typeof__(pushed_)));                    \
        (items)[(count)++] = pushed_;                                                              \
    } while (0)

void arena_free(struct arena *arena);

#endif
