#include "input/compress/format.h"

#include <string.h>

static const char *const names[FORMAT_NONE] = {
    "gzip", "zstd",     "zstd", "xz",     "bzip2", "lz4", "legacy lz4", "lzma",
    "lzip", "compress", "lzop", "snappy", "tar",   "zip", "7z",         "rar"};

struct signature {
    enum format format;
    const char *bytes;
    const char *mask; /* the bits that count, or NULL for all */
    size_t size;
    size_t least; /* an input that ends after this many of the bytes is a cut one of the format */
};

/* A bzip2 header could be text up to its fifteenth byte, the top of an offset within the block. */
static const struct signature signatures[] = {
    {FORMAT_GZIP, "\x1F\x8B\x08\0", "\xFF\xFF\xFF\xE0", 4, 2},
    {FORMAT_ZSTD, "\x28\xB5\x2F\xFD", NULL, 4, 3},
    {FORMAT_SKIPPABLE, "\x50\x2A\x4D\x18\0\0\0\0", "\xF0\xFF\xFF\xFF\0\0\0\0", 8, 4},
    {FORMAT_XZ, "\xFD\x37zXZ\0", NULL, 6, 4},
    {FORMAT_BZIP2, "BZh01AY&SY\0\0\0\0\0", "\xFF\xFF\xFF\xF0\xFF\xFF\xFF\xFF\xFF\xFF\0\0\0\0\x78",
     15, 12},
    {FORMAT_BZIP2, "BZh0\x17rE8P\x90", "\xFF\xFF\xFF\xF0\xFF\xFF\xFF\xFF\xFF\xFF", 10, 5},
    {FORMAT_LZ4, "\x04\x22\x4D\x18", NULL, 4, 3},
    {FORMAT_LZ4_LEGACY, "\x02\x21\x4C\x18", NULL, 4, 4},
    {FORMAT_LZMA, "\x5D\0\0\0\0\0\0\0\0\0\0\0\0\0", "\xFF\xFF\xFF\0\0\0\0\0\0\0\0\0\0\xFF", 14, 5},
    {FORMAT_LZIP, "LZIP\0", "\xFF\xFF\xFF\xFF\xFE", 5, 5},
    {FORMAT_COMPRESS, "\x1F\x9D\0", "\xFF\xFF\x60", 3, 2},
    {FORMAT_LZOP, "\x89LZO\0\r\n\x1A\n", NULL, 9, 5},
    {FORMAT_SNAPPY, "\xFF\x06\0\0sNaPpY", NULL, 10, 6},
    {FORMAT_ZIP, "PK\3\4", NULL, 4, 3},
    {FORMAT_ZIP, "PK\5\6\0\0\0\0", NULL, 8, 4}, /* without members */
    {FORMAT_ZIP, "PK\7\10PK\3\4", NULL, 8, 4},  /* written for several disks */
    {FORMAT_ZIP, "PK00PK\3\4", NULL, 8, 7},
    {FORMAT_7Z, "7z\xBC\xAF\x27\x1C", NULL, 6, 4},
    {FORMAT_RAR, "Rar!\x1A\7\0", "\xFF\xFF\xFF\xFF\xFF\xFF\xFE", 7, 5},
};

const char *format_name(enum format format)
{
    return names[format];
}

static bool agrees(const struct signature *signature, struct sample sample)
{
    for (size_t i = 0; i < signature->size && i < sample.size; i++) {
        uint8_t mask = signature->mask ? (uint8_t)signature->mask[i] : UINT8_MAX;
        if ((sample.text[i] ^ (uint8_t)signature->bytes[i]) & mask)
            return false;
    }
    return true;
}

/* lzma has no magic number. Its header is a byte of settings, the size of the window, the size of
   the text or else all ones, and a zero. Many binary files fit that, so two of three signs are
   needed: the usual settings, all ones, and a window that is rounded as most tools round it. */
static bool is_lzma(struct sample sample)
{
    enum { HEADER = 14, USUAL_SETTINGS = 0x5D, SETTINGS = 9 * 5 * 5, LARGEST_TEXT_LOG = 38 };
    if (sample.size < HEADER || sample.text[0] >= SETTINGS || sample.text[HEADER - 1])
        return false;
    uint64_t window = number_at(sample.text + 1, 4), size = number_at(sample.text + 5, 8);
    bool usual = sample.text[0] == USUAL_SETTINGS, all_ones = size == UINT64_MAX;
    bool rounded = window >= 4096 && (window / (window & -window) < 16 || window % (1 << 20) == 0);
    return (all_ones || !(size >> LARGEST_TEXT_LOG)) && usual + all_ones + rounded >= 2;
}

/* The oldest tar has no magic number, only the sum of its header, in octal. */
static bool is_tar(struct sample sample)
{
    enum { SUM_AT = 148, SUM_SIZE = 8, MAGIC_AT = 257, MAGIC_SIZE = 8 };
    const uint8_t *text = sample.text;
    if (sample.size < MAGIC_AT + MAGIC_SIZE)
        return false;
    if (!memcmp(text + MAGIC_AT, "ustar\00000", MAGIC_SIZE) ||
        !memcmp(text + MAGIC_AT, "ustar  ", MAGIC_SIZE))
        return true;
    if (sample.size < TAR_BLOCK || text[TAR_BLOCK - 1])
        return false;
    unsigned stated = 0, sum = 0;
    for (size_t i = 0; i < TAR_BLOCK; i++) {
        bool in_sum = i >= SUM_AT && i < SUM_AT + SUM_SIZE;
        sum += in_sum ? ' ' : text[i];
        if (in_sum && text[i] >= '0' && text[i] <= '7')
            stated = stated * 8 + text[i] - '0';
    }
    return stated == sum;
}

struct recognition format_recognize(struct sample sample)
{
    if (is_tar(sample))
        return (struct recognition){.format = FORMAT_TAR};
    for (size_t i = 0; sample.size && i < sizeof signatures / sizeof *signatures; i++) {
        const struct signature *signature = &signatures[i];
        bool partial = sample.size < signature->size;
        if (agrees(signature, sample) && (partial || signature->format != FORMAT_LZMA))
            return (struct recognition){signature->format, partial,
                                        sample.size >= signature->least};
    }
    return (struct recognition){.format = is_lzma(sample) ? FORMAT_LZMA : FORMAT_NONE};
}

enum flow format_fail(struct stream *stream, enum format format, const char *what)
{
    error_set(&stream->error, "%s data %s", names[format], what);
    return FLOW_FAILED;
}

enum flow format_refuse(struct stream *stream, enum format format, const char *what)
{
    stream->unsupported = true;
    return format_fail(stream, format, what);
}

enum flow format_fail_cut(struct stream *stream, enum format format)
{
    return format_fail(stream, format, "is truncated: unexpected end of file");
}
