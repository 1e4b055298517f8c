#include "base/simd/simd.h"
#include "regex/bitstream/program.h"

#define EACH_VEC _Pragma("GCC unroll 2") for (size_t i = 0; i < words; i += VEC_WORDS)

/* The 512 bits at `at`, as they stood `shift` offsets earlier. `whole` says that the shift is a
   multiple of 64. */
SIMD_INLINE vec shifted(const uint64_t *at, unsigned shift, bool whole)
{
    at -= shift / 64;
    if (whole)
        return vec_load(at);
    return vec_or(vec_words_up(vec_load(at), shift % 64),
                  vec_words_down(vec_load(at - 1), 64 - shift % 64));
}

SIMD_INLINE bool move(uint64_t *to, const uint64_t *from, unsigned shift, bool whole, bool stay,
                      const uint64_t *mask, size_t words)
{
    vec any = vec_splat(0);
    EACH_VEC
    {
        vec moved = vec_and(shifted(from + i, shift, whole), vec_load(mask + i));
        any = vec_or(any, moved);
        vec_store(to + i, stay ? vec_or(moved, vec_load(from + i)) : moved);
    }
    return vec_any(any);
}

static bool read_over(uint64_t *to, const uint64_t *from, unsigned shift, const uint64_t *mask,
                      size_t words)
{
    if (shift == 1)
        return move(to, from, 1, false, false, mask, words);
    return shift % 64 ? move(to, from, shift, false, false, mask, words)
                      : move(to, from, shift, true, false, mask, words);
}

static void may_read(uint64_t *to, const uint64_t *from, unsigned shift, const uint64_t *mask,
                     size_t words)
{
    if (shift % 64)
        move(to, from, shift, false, true, mask, words);
    else
        move(to, from, shift, true, true, mask, words);
}

/* Adding a bit to a run of ones clears the run from that bit on, which shows how far it goes. */
static void star(uint64_t *to, const uint64_t *from, const uint64_t *mask, size_t words)
{
    unsigned carry = 0;
    EACH_VEC
    {
        vec runs = vec_load(mask + i);
        vec entered = vec_and(shifted(from + i, 1, false), runs);
        vec crossed = vec_without(runs, vec_add_long(entered, runs, &carry));
        vec_store(to + i, vec_or(vec_or(crossed, entered), vec_load(from + i)));
    }
}

static void unite(uint64_t *to, const uint64_t *a, const uint64_t *b, size_t words)
{
    EACH_VEC vec_store(to + i, vec_or(vec_load(a + i), vec_load(b + i)));
}

static bool absorb(uint64_t *to, const uint64_t *known, const uint64_t *found, uint64_t *fresh,
                   size_t words)
{
    vec any = vec_splat(0);
    EACH_VEC
    {
        vec old = vec_load(known + i);
        vec added = vec_without(vec_load(found + i), old);
        any = vec_or(any, added);
        vec_store(fresh + i, added);
        vec_store(to + i, vec_or(old, added));
    }
    return vec_any(any);
}

static void negate(uint64_t *to, const uint64_t *from, size_t words)
{
    EACH_VEC vec_store(to + i, vec_xor(vec_load(from + i), vec_splat(0xFF)));
}

static void look_ahead(uint64_t *to, const uint64_t *from, size_t words)
{
    EACH_VEC vec_store(to + i, shifted(from + i + 1, 63, false));
}

static void find_crlf_ends(uint64_t *to, const uint8_t *text, uint8_t terminator, size_t words)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < words; i++) {
        vec bytes = vec_load_once(text + i * VEC_SIZE);
        flags pairs = flags_and(flags_is(bytes, '\r'),
                                flags_is(vec_load(text + i * VEC_SIZE + 1), terminator));
        flags_store(to + i, flags_or(pairs, flags_is(bytes, terminator)));
    }
}

const struct stream_kernels SIMD_NAME(stream_kernels) = {
    read_over, may_read, star, unite, absorb, negate, look_ahead, find_crlf_ends,
};
