/* For kernels: the flags of a text, made from vectors that they load anyway. */
#ifndef BSGREP_BASE_SIMD_TEXT_FLAGS_H
#define BSGREP_BASE_SIMD_TEXT_FLAGS_H

#include "base/scan.h"
#include "base/simd/simd.h"

/* Memory is read faster with a short prefetch, and from both halves of a text at once. */
enum { FETCH_AHEAD = 1024 };

/* The lowest and highest of the bytes seen so far. */
struct extremes {
    part most, least;
};

SIMD_INLINE struct extremes nothing_seen(void)
{
    return (struct extremes){(part){0}, (part){0} + 1};
}

SIMD_INLINE struct extremes extremes_of_both(struct extremes a, struct extremes b)
{
    return (struct extremes){part_max(a.most, b.most), part_min(a.least, b.least)};
}

SIMD_INLINE vec note(struct extremes *seen, vec bytes)
{
    struct extremes here = {bytes.parts[0], bytes.parts[0]};
    EACH_PART if (i) here =
        extremes_of_both(here, (struct extremes){bytes.parts[i], bytes.parts[i]});
    *seen = extremes_of_both(*seen, here);
    return bytes;
}

/* Only the first `count` bytes of the vector. */
SIMD_INLINE void note_leading(struct extremes *seen, vec bytes, size_t count)
{
    static const uint64_t ones_then_zeros[2 * VEC_WORDS] = {UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                            UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                            UINT64_MAX, UINT64_MAX};
    vec leading = vec_load((const uint8_t *)ones_then_zeros + VEC_SIZE - count);
    note(seen, vec_choose(leading, bytes, vec_splat(1)));
}

SIMD_INLINE struct text_flags text_flags_of(struct extremes seen)
{
    return (struct text_flags){.has_nul = part_any((part)(seen.least == 0)),
                               .ascii = !part_any_top(seen.most),
                               .may_have_mark = part_any((part)(seen.most >= 0xEF))};
}

#endif
