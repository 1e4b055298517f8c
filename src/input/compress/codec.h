/* The interface that each decompression library is adapted to. */
#ifndef BSGREP_INPUT_COMPRESS_CODEC_H
#define BSGREP_INPUT_COMPRESS_CODEC_H

#include "input/compress/format.h"
#include "input/compress/library.h"

/* The largest window that an input may ask for is 2 to this power. */
enum { CODEC_WINDOW_LOG = 31 };

enum codec_result {
    CODEC_OK,
    CODEC_STARVED,   /* it can do nothing until there is more input */
    CODEC_FRAME_END, /* the frame has ended, and all its text has been given */
    CODEC_CORRUPT,   /* the first of the failures */
    CODEC_BAD_CHECKSUM,
    CODEC_WINDOW_TOO_LARGE,
    CODEC_NEEDS_DICTIONARY,
    CODEC_UNSUPPORTED,
    CODEC_NO_MEMORY,
};

/* A step decodes what it can from `in` to `out`, which is not empty, and advances both, even if it
   fails. If there is input, two steps in a row must make progress. */
struct codec_buffers {
    struct room in, out;
    bool last; /* no input follows `in` */
};

/* A frame is what a compressor writes for one text: gzip calls it a member, xz a stream. */
struct codec {
    const char *soname; /* NULL if it needs no library */
    size_t state_size;  /* the state starts as zeros */
    library_binder *bind;
    /* Gets ready for a frame, even if the last one is unfinished. False if memory ran out. */
    bool (*begin)(void *state);
    enum codec_result (*step)(void *state, struct codec_buffers *buffers);
    /* Each of the rest may be NULL. */
    void (*release)(void *state);
    size_t (*memory)(void *state); /* the bytes in use, once it has given text */
    /* After `begin`: decodes all of `in`, a segment as split.h cuts it, straight into `out`. If
       that fails, it returns false with `out` unmoved, and `begin` and `step` can find the
       cause. */
    bool (*decode_whole)(void *state, struct codec_buffers *buffers);
    /* In place of `begin`, for a library with threads of its own. */
    bool (*begin_threaded)(void *state, size_t threads, size_t memory);
};

/* Each exists only if its library does. */
extern const struct codec isal_codec, zlib_codec, zstd_codec, xz_codec, threaded_xz_codec,
    lzma_codec, lzip_codec, bzip2_codec, lz4_codec, legacy_lz4_codec, compress_codec;

/* A codec with its state. All zeros is one that is not loaded. */
struct decoder {
    const struct codec *codec;
    void *state;
    bool failed; /* so its state is fit only to be released */
};

/* If it cannot, it sets the error of `stream`. */
bool decoder_load(struct decoder *decoder, const struct codec *codec, struct stream *stream);
void decoder_unload(struct decoder *decoder);

/* Gets ready for a frame. After a failure it makes a new state first, because some versions of
   liblzma crash if a failed one is used again. False if memory ran out. */
bool decoder_begin(struct decoder *decoder);

/* One step. It gives CODEC_STARVED also if it had no input and gave no text. */
enum codec_result decoder_step(struct decoder *decoder, struct codec_buffers *buffers);

/* Sets the error of `stream`, and returns FLOW_FAILED. CODEC_STARVED means that the data is cut. */
enum flow codec_fail(struct stream *stream, enum format format, enum codec_result result);

/* For libraries that count in unsigned int. */
static inline unsigned codec_clamp(size_t size)
{
    return size < 1U << 30 ? (unsigned)size : 1U << 30;
}

/* Moves the buffers on to where a library says that it is. */
static inline void codec_reach(struct codec_buffers *buffers, const void *in, const void *out)
{
    room_use(&buffers->in, (size_t)((const uint8_t *)in - buffers->in.at));
    room_use(&buffers->out, (size_t)((const uint8_t *)out - buffers->out.at));
}

/* A call of zstd or lz4 that fails does not report the text that it wrote. So that no readable text
   is lost, each call gets one block, or one block header, or no input if it still has output. */
struct codec_pace {
    size_t asked;  /* what the library last asked for: the rest of a block and the next header */
    bool was_full; /* it may still hold output */
};

static inline size_t codec_ration(struct codec_pace pace, size_t header_size, size_t available)
{
    if (pace.was_full)
        return 0;
    size_t ration = pace.asked > header_size ? pace.asked - header_size : pace.asked;
    return ration < available ? ration : available;
}

#endif
