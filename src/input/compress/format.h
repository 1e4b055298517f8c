/* The formats of compression and archives, and how each is recognised by its first bytes. */
#ifndef BSGREP_INPUT_COMPRESS_FORMAT_H
#define BSGREP_INPUT_COMPRESS_FORMAT_H

#include "input/stream/stream.h"

enum format {
    FORMAT_GZIP,
    FORMAT_ZSTD,
    FORMAT_SKIPPABLE, /* a frame of zstd or lz4 with no text in it */
    FORMAT_XZ,
    FORMAT_BZIP2,
    FORMAT_LZ4,
    FORMAT_LZ4_LEGACY,
    FORMAT_LZMA,
    FORMAT_LZIP,
    FORMAT_COMPRESS,
    FORMAT_LZOP,
    FORMAT_SNAPPY,
    FORMAT_TAR, /* the first of the archives */
    FORMAT_ZIP,
    FORMAT_7Z,
    FORMAT_RAR,
    FORMAT_NONE,
};

enum { TAR_BLOCK = 512 };

static inline bool format_is_archive(enum format format)
{
    return format >= FORMAT_TAR && format < FORMAT_NONE;
}

const char *format_name(enum format format);

struct recognition {
    enum format format;
    bool partial;  /* the sample ends within the header, */
    bool probable; /* and is long enough to be a truncated file and not text */
};

/* Needs no more bytes than it takes to tell, except that tar, and lzma with unusual settings, are
   known only if the sample has their whole header. */
struct recognition format_recognize(struct sample sample);

/* Each sets the error of `stream` and returns FLOW_FAILED. `what` follows "gzip data". */
enum flow format_fail(struct stream *stream, enum format format, const char *what);
enum flow format_refuse(struct stream *stream, enum format format, const char *what);
enum flow format_fail_cut(struct stream *stream, enum format format);

static inline uint64_t number_at(const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;
    while (size--)
        number = number << 8 | bytes[size];
    return number;
}

#endif
