#include "regex/backtrack/backtrack_kernel.h"
#include "base/simd/simd.h"

static void keep_echoes(const uint8_t *text, size_t words, struct echo echo, uint64_t *bits)
{
    vec case_bit = vec_splat(0x20);
    for (size_t word = 0; word < words; word++, text += VEC_SIZE) {
        vec kept = vec_equal(vec_or(vec_load(text + echo.source), case_bit),
                             vec_or(vec_load(text + echo.copy), case_bit));
        /* Only in ASCII is a count of characters one of bytes. */
        for (size_t offset = 0; offset <= echo.copy; offset++)
            kept = vec_or(kept, vec_load(text + offset));
        bits[word] &= vec_mask(kept);
    }
}

const struct backtrack_kernels SIMD_NAME(backtrack_kernels) = {.keep_echoes = keep_echoes};
