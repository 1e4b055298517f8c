/* The vector test for a back-reference at a fixed distance from its group, as in (.)\1. */
#include "base/simd/simd.h"
#include "regex/backtrack/program.h"

static void keep_pairs(const uint8_t *text, size_t words, struct repeated_pair pair, uint64_t *bits)
{
    vec case_bit = vec_splat(0x20);
    for (size_t word = 0; word < words; word++, text += VEC_SIZE) {
        vec kept = vec_equal(vec_or(vec_load(text + pair.source), case_bit),
                             vec_or(vec_load(text + pair.copy), case_bit));
        /* The offsets count characters, so keep any start that has a byte above ASCII. */
        for (size_t offset = 0; offset <= pair.copy; offset++)
            kept = vec_or(kept, vec_load(text + offset));
        bits[word] &= vec_mask(kept);
    }
}

const struct backtrack_kernels SIMD_NAME(backtrack_kernels) = {.keep_pairs = keep_pairs};
