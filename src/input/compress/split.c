#include "input/compress/split.h"

#include <string.h>

/* Each `measure` gives the size of the frame at the start of `text`, or 0 if it is no segment. If
   `size` bytes do not tell, it gives a larger number that the size is known to reach. */

/* RFC 8878, section 3.1. */
static uint64_t measure_zstd(const uint8_t *text, size_t size)
{
    enum { MAGIC = 4, LEAST_FRAME = 8, BLOCK_HEADER = 3, CHECKSUM = 4, RLE_BLOCK = 1 };
    enum { HAS_CHECKSUM = 0x04, SINGLE_SEGMENT = 0x20 };
    if (size < LEAST_FRAME)
        return LEAST_FRAME;
    enum format format = format_recognize((struct sample){text, LEAST_FRAME, false}).format;
    if (format != FORMAT_ZSTD)
        return format == FORMAT_SKIPPABLE ? LEAST_FRAME + number_at(text + MAGIC, 4) : 0;
    unsigned flags = text[MAGIC];
    bool single = flags & SINGLE_SEGMENT;
    size_t size_field = flags >> 6 ? (size_t)1 << (flags >> 6) : single;
    size_t at = MAGIC + (single ? 1U : 2U) + ((size_t)1 << (flags & 3) >> 1) + size_field;
    if (at > size)
        return at;
    uint64_t window = single
                          ? number_at(text + at - size_field, size_field)
                          : (uint64_t)(8 + (text[MAGIC + 1] & 7)) << (7 + (text[MAGIC + 1] >> 3));
    if (window > SPLIT_MOST_WINDOW)
        return 0;
    for (bool last = false; !last;) {
        if (at + BLOCK_HEADER > size)
            return at + BLOCK_HEADER;
        size_t header = (size_t)number_at(text + at, BLOCK_HEADER);
        last = header & 1;
        at += BLOCK_HEADER + ((header >> 1 & 3) == RLE_BLOCK ? 1 : header >> 3);
    }
    return at + (flags & HAS_CHECKSUM ? CHECKSUM : 0);
}

/* The SAM specification, section 4.1. A gzip decoder ignores the size, so it is believed only if
   another member begins there. */
static uint64_t measure_bgzf(const uint8_t *text, size_t size)
{
    enum { MAGIC = 4, FIELD_AT = 10, FIELD = 6, HEADER = 18 };
    if (size < HEADER)
        return HEADER;
    if (memcmp(text, "\x1F\x8B\x08\x04", MAGIC) || memcmp(text + FIELD_AT, "\6\0BC\2\0", FIELD))
        return 0;
    uint64_t end = number_at(text + FIELD_AT + FIELD, 2) + 1;
    if (end + MAGIC > size)
        return end + MAGIC;
    return memcmp(text + end, text, MAGIC) ? 0 : end;
}

static enum split split_frames(enum format format, struct sample sample, struct split_limits limits,
                               struct split_point *point, struct segment *segment)
{
    size_t size = 0;
    bool needs_more = false;
    while (size < limits.least) {
        size_t left = sample.size - size;
        uint64_t frame =
            (format == FORMAT_GZIP ? measure_bgzf : measure_zstd)(sample.text + size, left);
        bool fits = frame && frame <= limits.most - size;
        needs_more = fits && frame > left;
        if (!fits || needs_more)
            break;
        size += (size_t)frame;
    }
    if (!size)
        return needs_more && !sample.whole ? SPLIT_NEEDS_MORE : SPLIT_NONE;
    if (!VECTOR_RESERVE(&segment->data, size))
        return SPLIT_NO_MEMORY;
    memcpy(segment->data.items, sample.text, size);
    segment->data.count = size;
    point->byte += size;
    return SPLIT_DONE;
}

/* A frame of bzip2 is "BZh9" and a stream of bits. Each block begins with a magic number and a
   checksum. Another magic number and a combined checksum end the frame. Blocks do not state their
   size, so the magic numbers are searched for, as in lbzip2 and bzip2recover. A block that is
   aligned to a byte and put after a header is a frame that lacks only its end. */
enum { BZIP2_HEADER = 4, MAGIC_BITS = 48, CHECKSUM_BITS = 32, LARGEST_BLOCK = 3 << 20 };
static const uint64_t block_magic = 0x314159265359, end_magic = 0x177245385090;

static uint64_t bits_at(const uint8_t *text, size_t bit, unsigned count)
{
    uint64_t bits = 0;
    size_t end = (bit + count + 7) / 8;
    for (size_t i = bit / 8; i < end; i++)
        bits = bits << 8 | text[i];
    return bits >> (8 * end - bit - count) & ((UINT64_C(1) << count) - 1);
}

/* The first bit, from `from` on, at which `sample` has a magic number and a checksum, or SIZE_MAX.
   Two tables rule out most places by the second and third byte, for each bit offset. */
static size_t find_magic(struct sample sample, size_t from)
{
    uint16_t second[256] = {0}, third[256] = {0};
    for (unsigned i = 0; i < 16; i++) {
        uint64_t magic = (i < 8 ? block_magic : end_magic) >> i % 8;
        second[magic >> 32 & 0xFF] |= (uint16_t)(1U << i);
        third[magic >> 24 & 0xFF] |= (uint16_t)(1U << i);
    }
    for (size_t at = from / 8; at + 2 < sample.size; at++) {
        if (!(second[sample.text[at + 1]] & third[sample.text[at + 2]]))
            continue;
        for (size_t bit = 8 * at; bit < 8 * at + 8; bit++) {
            if (bit < from || bit + MAGIC_BITS + CHECKSUM_BITS > 8 * sample.size)
                continue;
            uint64_t bits = bits_at(sample.text, bit, MAGIC_BITS);
            if (bits == block_magic || bits == end_magic)
                return bit;
        }
    }
    return SIZE_MAX;
}

/* The last byte is filled up with the bits that follow, or with zeros if there are none. */
static bool copy_block(struct sample sample, size_t from, size_t to, uint8_t level,
                       struct segment *segment)
{
    size_t size = (to - from + 7) / 8, shift = from % 8;
    if (!VECTOR_RESERVE(&segment->data, BZIP2_HEADER + size))
        return false;
    segment->data.count = BZIP2_HEADER + size;
    memcpy(segment->data.items, (uint8_t[]){'B', 'Z', 'h', level}, BZIP2_HEADER);
    const uint8_t *text = sample.text + from / 8;
    uint8_t *out = segment->data.items + BZIP2_HEADER;
    size_t paired = from / 8 + size < sample.size ? size : size - 1;
    out[size - 1] = (uint8_t)(text[size - 1] << shift);
    for (size_t i = 0; i < paired; i++)
        out[i] = (uint8_t)((text[i] << 8 | text[i + 1]) >> (8 - shift));
    return true;
}

/* Moves `point` past the block at `from`, and past the end of the frame if that comes at `to`. */
static void pass_block(const uint8_t *text, size_t from, size_t to, struct split_point *point,
                       struct segment *segment)
{
    uint32_t checksum = (uint32_t)bits_at(text, from + MAGIC_BITS, CHECKSUM_BITS);
    point->checksum = (point->checksum << 1 | point->checksum >> 31) ^ checksum;
    if (bits_at(text, to, MAGIC_BITS) == end_magic) {
        if (bits_at(text, to + MAGIC_BITS, CHECKSUM_BITS) != point->checksum)
            segment->then = CODEC_BAD_CHECKSUM;
        to = (to + MAGIC_BITS + CHECKSUM_BITS + 7) / 8 * 8;
        point->level = 0;
        point->checksum = 0;
    }
    point->byte += to / 8;
    point->bit = to % 8;
    point->false_ends = 0;
    point->scanned = 0;
}

static enum split split_bzip2(struct sample sample, struct split_point *point,
                              struct segment *segment)
{
    enum { MAGIC_AND_SUM = (MAGIC_BITS + CHECKSUM_BITS) / 8 + 1 };
    size_t from = point->level ? point->bit : 8 * BZIP2_HEADER;
    if (!point->level) {
        struct recognition found = format_recognize(sample);
        if (!sample.size || (found.format == FORMAT_BZIP2 && found.partial))
            return sample.whole ? SPLIT_NONE : SPLIT_NEEDS_MORE;
        if (found.format != FORMAT_BZIP2 || bits_at(sample.text, from, MAGIC_BITS) != block_magic)
            return SPLIT_NONE;
    }
    bool too_long = sample.size >= LARGEST_BLOCK;
    sample.size = too_long ? LARGEST_BLOCK : sample.size;
    size_t to =
        find_magic(sample, 8 * point->scanned > from ? 8 * point->scanned : from + MAGIC_BITS);
    for (unsigned i = 0; i < point->false_ends && to != SIZE_MAX; i++)
        to = find_magic(sample, to + 1);
    segment->cut = to == SIZE_MAX;
    if (segment->cut && !sample.whole && !too_long) {
        if (!point->false_ends && sample.size > 2 * MAGIC_AND_SUM)
            point->scanned = sample.size - MAGIC_AND_SUM;
        return SPLIT_NEEDS_MORE;
    }
    uint8_t level = point->level ? point->level : sample.text[BZIP2_HEADER - 1];
    if (!copy_block(sample, from, segment->cut ? 8 * sample.size : to, level, segment))
        return SPLIT_NO_MEMORY;
    point->level = level;
    if (segment->cut)
        segment->then = too_long ? CODEC_CORRUPT : CODEC_STARVED;
    else
        pass_block(sample.text, from, to, point, segment);
    return SPLIT_DONE;
}

enum split split_next(enum format format, struct sample sample, struct split_limits limits,
                      struct split_point *point, struct segment *segment)
{
    segment->cut = false;
    segment->then = CODEC_FRAME_END;
    return format == FORMAT_BZIP2 ? split_bzip2(sample, point, segment)
                                  : split_frames(format, sample, limits, point, segment);
}
