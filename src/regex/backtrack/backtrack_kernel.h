/* The backtracker's vector test for a back-reference at a fixed distance from its group. */
#ifndef BSGREP_REGEX_BACKTRACK_BACKTRACK_KERNEL_H
#define BSGREP_REGEX_BACKTRACK_BACKTRACK_KERNEL_H

#include "base/simd/dispatch.h"

/* Counted in characters from the start of a match, the one at `copy` repeats the one at `source`.
 */
struct echo {
    uint32_t source, copy;
};

struct backtrack_kernels {
    /* Clears the bits of the places in `text` where `echo` is sure to fail, even if case is
       ignored. */
    void (*keep_echoes)(const uint8_t *text, size_t words, struct echo echo, uint64_t *bits);
};

DISPATCH(backtrack_kernels)

#endif
