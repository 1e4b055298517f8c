/* The NEON and plain C side of base/simd/simd.h, which includes it. */
#ifndef BSGREP_BASE_SIMD_PORTABLE_H
#define BSGREP_BASE_SIMD_PORTABLE_H

#ifdef SIMD_NEON

#include <arm_neon.h>

SIMD_INLINE part part_lookup(part table, part index)
{
    return (part)vqtbl1q_u8((uint8x16_t)table, (uint8x16_t)(index & 0x8F));
}

SIMD_INLINE eight_bytes pick_bytes(const uint8_t *from, const uint8_t *order)
{
    return (eight_bytes)vtbl1_u8(vld1_u8(from), vld1_u8(order));
}

/* Gives each byte its own bit, then adds neighbours until eight bytes are left. */
SIMD_INLINE uint64_t vec_mask(vec a)
{
    const part weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t bits[VEC_PARTS];
    EACH_PART bits[i] = (uint8x16_t)((part)((signed_part)a.parts[i] >> 7) & weights);
    uint8x16_t sums = vpaddq_u8(vpaddq_u8(bits[0], bits[1]), vpaddq_u8(bits[2], bits[3]));
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
}

#else

static inline part part_lookup(part table, part index)
{
    uint8_t entries[PART_SIZE];
    uint8_t bytes[PART_SIZE];
    memcpy(entries, &table, PART_SIZE);
    memcpy(bytes, &index, PART_SIZE);
    for (size_t i = 0; i < PART_SIZE; i++)
        bytes[i] = entries[bytes[i] & 15];
    part found;
    memcpy(&found, bytes, PART_SIZE);
    return found & ~(part)((signed_part)index < 0);
}

static inline eight_bytes pick_bytes(const uint8_t *from, const uint8_t *order)
{
    uint8_t picked[8];
    for (size_t i = 0; i < sizeof picked; i++)
        picked[i] = from[order[i]];
    eight_bytes bytes;
    memcpy(&bytes, picked, sizeof bytes);
    return bytes;
}

/* The product gathers the top bits of a word's bytes in its highest byte. */
SIMD_INLINE uint64_t vec_mask(vec a)
{
    uint64_t mask = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < VEC_WORDS; i++) {
        uint64_t tops = little_endian(((word_part)a.parts[i / 2])[i % 2]) & 0x8080808080808080U;
        mask |= (tops * 0x0002040810204081U >> 56) << 8 * i;
    }
    return mask;
}

#endif

SIMD_INLINE part part_table(const uint8_t table[16])
{
    part loaded;
    memcpy(&loaded, table, sizeof loaded);
    return loaded;
}

SIMD_INLINE bool part_any(part a)
{
    return (((word_part)a)[0] | ((word_part)a)[1]) != 0;
}

SIMD_INLINE bool part_any_top(part a)
{
    return part_any(a & 0x80);
}

SIMD_INLINE part part_min(part a, part b)
{
    return b ^ ((a ^ b) & (part)(a < b));
}

SIMD_INLINE part part_max(part a, part b)
{
    return a ^ b ^ part_min(a, b);
}

SIMD_INLINE part part_top_if_any(part a)
{
    return (part)(a != 0);
}

SIMD_INLINE part part_choose_by_top(part choice, part a, part b)
{
    return b ^ ((a ^ b) & (part)((signed_part)choice < 0));
}

SIMD_INLINE part part_held(part a)
{
    return a;
}

SIMD_INLINE unsigned part_word_tops(word_part a)
{
    return (unsigned)(a[0] >> 63 | a[1] >> 63 << 1);
}

SIMD_INLINE size_t lowest_or_64(uint64_t word)
{
    return word ? bits_lowest(word) : 64;
}

SIMD_INLINE uint64_t extract_bits(uint64_t bits, uint64_t mask)
{
    uint64_t packed = 0;
    for (uint64_t next = 1; mask; next <<= 1, mask &= mask - 1)
        packed |= bits & mask & -mask ? next : 0;
    return packed;
}

SIMD_INLINE uint64_t deposit_bits(uint64_t bits, uint64_t mask)
{
    uint64_t spread = 0;
    for (; bits && mask; bits >>= 1, mask &= mask - 1)
        spread |= mask & -mask & -(bits & 1);
    return spread;
}

#endif
