/* Sorting for the numbers that name positions and terms. */
#ifndef BSGREP_BASE_SORT_H
#define BSGREP_BASE_SORT_H

#include <stdint.h>
#include <stdlib.h>

static inline int compare_numbers(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static inline void sort_numbers(uint32_t *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, compare_numbers);
}

#endif
