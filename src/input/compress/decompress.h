/* The stream that decompresses: one or more frames, each in any of the known formats. */
#ifndef BSGREP_INPUT_COMPRESS_DECOMPRESS_H
#define BSGREP_INPUT_COMPRESS_DECOMPRESS_H

#include "input/compress/allowance.h"
#include "input/compress/pool.h"

struct decompressor {
    struct stream stream;
    struct stream *from;
    const struct source_options *options;
    bool small;         /* the input is too small to be worth a thread, or a wait for memory */
    enum format format; /* of the latest frame */
    enum { BETWEEN_FRAMES, IN_FRAME, IN_SKIPPABLE, IN_POOL } place;
    uint64_t to_skip;    /* what is left of a skippable frame */
    uint64_t frame_text; /* how much the latest frame has given */
    unsigned pool_delay; /* how many frames one decoder takes before a pool is tried */
    struct decoder decoder;
    enum format decoder_format;
    struct decoder_pool *pool;
    struct allowance allowance;
    /* liblzma's threaded decoder cannot go on if it fails to start a thread or to get memory for
       one. So the input is copied, and a plain decoder can then start the frame again. */
    uint8_t *copy; /* NULL once the input has outgrown it */
    struct room copy_room;
    uint64_t to_discard; /* text that the first try has given already */
    bool threads_failed;
};

void decompressor_start(struct decompressor *decompressor, struct stream *from,
                        const struct source_options *options, bool small);

/* Ends its threads and frees a large window. It keeps what is cheap, for the next input. */
void decompressor_stop(struct decompressor *decompressor);
void decompressor_release(struct decompressor *decompressor);

#endif
