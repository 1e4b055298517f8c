/* The AVX2 and AVX-512 side of base/simd/simd.h, which includes it. */
#ifndef BSGREP_BASE_SIMD_X86_H
#define BSGREP_BASE_SIMD_X86_H

#include <immintrin.h>

#if defined(SIMD_AVX512)

#ifdef SIMD_EMULATE_AVX512 /* for tests on machines that lack it */
#include <simde/x86/avx512.h>
#define AVX512(name) simde_mm512_##name
typedef simde__m512i native;
#else
#define AVX512(name) _mm512_##name
typedef __m512i native;
#endif

SIMD_INLINE part part_table(const uint8_t table[16])
{
    return (part)AVX512(broadcast_i32x4)(_mm_loadu_si128((const void *)table));
}

SIMD_INLINE part part_lookup(part table, part index)
{
    return (part)AVX512(shuffle_epi8)((native)table, (native)index);
}

SIMD_INLINE bool part_any(part a)
{
    return AVX512(test_epi64_mask)((native)a, (native)a) != 0;
}

SIMD_INLINE part part_min(part a, part b)
{
    return (part)AVX512(min_epu8)((native)a, (native)b);
}

SIMD_INLINE part part_max(part a, part b)
{
    return (part)AVX512(max_epu8)((native)a, (native)b);
}

SIMD_INLINE part part_choose_by_top(part choice, part a, part b)
{
    return (part)AVX512(mask_blend_epi8)(AVX512(movepi8_mask)((native)choice), (native)b,
                                         (native)a);
}

SIMD_INLINE uint64_t part_mask(part a)
{
    return AVX512(movepi8_mask)((native)a);
}

SIMD_INLINE uint64_t vec_mask(vec a)
{
    return part_mask(a.parts[0]);
}

#else

SIMD_INLINE part part_table(const uint8_t table[16])
{
    return (part)_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table));
}

SIMD_INLINE part part_lookup(part table, part index)
{
    return (part)_mm256_shuffle_epi8((__m256i)table, (__m256i)index);
}

SIMD_INLINE bool part_any(part a)
{
    return !_mm256_testz_si256((__m256i)a, (__m256i)a);
}

SIMD_INLINE unsigned part_word_tops(word_part a)
{
    return (unsigned)_mm256_movemask_pd((__m256d)a);
}

SIMD_INLINE part part_min(part a, part b)
{
    return (part)_mm256_min_epu8((__m256i)a, (__m256i)b);
}

SIMD_INLINE part part_max(part a, part b)
{
    return (part)_mm256_max_epu8((__m256i)a, (__m256i)b);
}

SIMD_INLINE part part_top_if_any(part a)
{
    return (part)_mm256_adds_epu8((__m256i)a, _mm256_set1_epi8(0x7F));
}

SIMD_INLINE part part_choose_by_top(part choice, part a, part b)
{
    return (part)_mm256_blendv_epi8((__m256i)b, (__m256i)a, (__m256i)choice);
}

SIMD_INLINE uint32_t part_mask(part a)
{
    return (uint32_t)_mm256_movemask_epi8((__m256i)a);
}

SIMD_INLINE uint64_t vec_mask(vec a)
{
    return part_mask(a.parts[0]) | (uint64_t)part_mask(a.parts[1]) << 32;
}

SIMD_INLINE eight_bytes pick_bytes(const uint8_t *from, const uint8_t *order)
{
    __m128i picked =
        _mm_shuffle_epi8(_mm_loadl_epi64((const void *)from), _mm_loadl_epi64((const void *)order));
    eight_bytes bytes;
    memcpy(&bytes, &picked, sizeof bytes);
    return bytes;
}

#endif

SIMD_INLINE bool part_any_top(part a)
{
    return part_mask(a) != 0;
}

SIMD_INLINE part part_held(part a)
{
#ifndef SIMD_EMULATE_AVX512
    __asm__("" : "+v"(a));
#endif
    return a;
}

SIMD_INLINE size_t lowest_or_64(uint64_t word)
{
    return _tzcnt_u64(word);
}

SIMD_INLINE uint64_t extract_bits(uint64_t bits, uint64_t mask)
{
    return _pext_u64(bits, mask);
}

SIMD_INLINE uint64_t deposit_bits(uint64_t bits, uint64_t mask)
{
    return _pdep_u64(bits, mask);
}

#endif
