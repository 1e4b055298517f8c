/* Growing arrays on the heap, for scratch that is reused while input is searched. */
#ifndef BSGREP_BASE_VECTOR_H
#define BSGREP_BASE_VECTOR_H

#include <stdbool.h>
#include <stddef.h>

/* All zeros is an empty vector. The owner frees `items`. */
#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `total` items in all. False, with the vector unchanged, if memory ran out. */
#define VECTOR_RESERVE(vector, total)                                                              \
    ((total) <= (vector)->capacity || vector_grow(&(vector)->items, &(vector)->capacity, total,    \
                                                  sizeof(__typeof__(*(vector)->items))))

#define VECTOR_PUSH(vector, ...)                                                                   \
    (VECTOR_RESERVE(vector, (vector)->count + 1) &&                                                \
     ((vector)->items[(vector)->count++] = (__VA_ARGS__), true))

/* `items` is the address of the array's pointer. */
bool vector_grow(void *items, size_t *capacity, size_t total, size_t item_size);

#endif
