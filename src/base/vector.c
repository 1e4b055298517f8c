#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/heap.h"

bool vector_grow(void *items, size_t *capacity, size_t total, size_t item_size)
{
    size_t wanted = *capacity + *capacity / 2 + 16;
    wanted = wanted > total ? wanted : total;
    size_t bytes;
    if (__builtin_mul_overflow(wanted, item_size, &bytes))
        return false;
    void *array;
    memcpy(&array, items, sizeof array);
    array = realloc(array, bytes);
    if (!array)
        return false;
    heap_advise(array, bytes);
    memcpy(items, &array, sizeof array);
    *capacity = wanted;
    return true;
}
