#include "time/anchor.h"

#include "base/simd/simd.h"

SIMD_INLINE flags digits_at(const uint8_t *at)
{
    return flags_between(vec_load(at), '0', '9');
}

static size_t next(const uint8_t *text, struct span within)
{
    size_t base = within.start;
    for (; base < within.end; base += VEC_SIZE) {
        const uint8_t *at = text + base;
        vec here = vec_load_once(at), later = vec_load_once(at + 3);
        /* The year of "2026:10:05:07" is no hour. */
        flags long_number = flags_and(digits_at(at - 2), digits_at(at - 3));
        flags colon = flags_and(flags_is(here, ':'), flags_is(later, ':'));
        flags letter = flags_and(flags_is(here, 'T'), long_number);
        flags mark =
            flags_and(flags_or(letter, flags_is(here, '(')), flags_between(later, '0', '9'));
        uint64_t found = flags_mask(flags_or(flags_and(colon, flags_not(long_number)), mark));
        if (found)
            return base + bits_lowest(found);
    }
    return base;
}

const struct anchor_kernels SIMD_NAME(anchor_kernels) = {next};
