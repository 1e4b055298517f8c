#include "time/anchor.h"

#include "base/simd/simd.h"

/* Of each vector, so many bytes at either end serve only as the neighbours of the others. */
enum { MARGIN = 8, STEP = VEC_SIZE - 2 * MARGIN };

static size_t next(const uint8_t *text, struct span within)
{
    size_t base = within.start;
    for (; base < within.end; base += STEP) {
        vec bytes = vec_load_once(text + base - MARGIN);
        uint64_t in_line = base < MARGIN ? ~mask_below(MARGIN - base) : ~UINT64_C(0);
        uint64_t digits = flags_mask(flags_between(bytes, '0', '9')) & in_line;
        uint64_t colons = flags_mask(flags_is(bytes, ':'));
        uint64_t dots = flags_mask(flags_is(bytes, '.'));
        uint64_t dashes = flags_mask(flags_is(bytes, '-'));
        uint64_t fields = flags_mask(flags_or(flags_is(bytes, '='), flags_is(bytes, '{')));
        uint64_t threes = digits & digits >> 1 & digits >> 2;
        uint64_t runs = threes & threes >> 3 & ~(digits << 1);
        /* The year of "2026:10:05:07" is no hour. */
        uint64_t clocks = (colons | (dots & dots >> 3 & dashes << 3)) & digits << 1 & digits >> 1 &
                          ~(threes << 3);
        uint64_t found = (runs | clocks | fields) >> MARGIN & mask_below(STEP);
        if (found)
            return base + bits_lowest(found);
    }
    return base;
}

const struct anchor_kernels SIMD_NAME(anchor_kernels) = {next};
