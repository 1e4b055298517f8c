/* The stream that decompresses: one or more members, each in any of the known formats. */
#ifndef BSGREP_INPUT_DECODE_DECOMPRESS_H
#define BSGREP_INPUT_DECODE_DECOMPRESS_H

#include "input/decode/codec.h"

enum format {
    FORMAT_GZIP,
    FORMAT_ZSTD,
    FORMAT_XZ,
    FORMAT_BZIP2,
    FORMAT_LZ4,
    FORMAT_LZ4_LEGACY,
    FORMAT_COUNT
};

struct decompressor {
    struct stream stream;
    struct stream *from;
    enum format format; /* of the latest member */
    bool in_member;
    uint64_t to_skip; /* what is left of a skippable frame */
    struct decoder decoders[FORMAT_COUNT];
};

/* Whether `stream` goes on with a valid header. Takes nothing from it. */
bool decompressor_awaits(struct stream *stream);

/* False if memory ran out. */
bool decompressor_start(struct decompressor *decompressor, struct stream *from);
void decompressor_release(struct decompressor *decompressor);

#endif
