/* xz, lzma and lzip through liblzma. */
#include "input/compress/codec.h"

#ifdef LZMA_SONAME

#include <lzma.h>

#define FUNCTIONS(X)                                                                               \
    X(lzma_stream_decoder) X(lzma_alone_decoder) X(lzma_code) X(lzma_memusage) X(lzma_end)

/* The first two came with liblzma 5.4. Only the codecs that need them look for them. */
#ifdef HAVE_NEWER_LZMA
#define ALL_FUNCTIONS(X) X(lzma_stream_decoder_mt) X(lzma_lzip_decoder) FUNCTIONS(X)
#else
#define ALL_FUNCTIONS FUNCTIONS
#endif

#define MOST_MEMORY ((UINT64_C(1) << CODEC_WINDOW_LOG) + (1 << 20))

struct lzma {
    ALL_FUNCTIONS(LIBRARY_MEMBER)
    lzma_stream stream;
};

LIBRARY_BINDER(bind_functions, lzma, FUNCTIONS)

static bool begin_xz(void *state)
{
    struct lzma *lzma = state;
    return lzma->lzma_stream_decoder(&lzma->stream, MOST_MEMORY, 0) == LZMA_OK;
}

static bool begin_lzma(void *state)
{
    struct lzma *lzma = state;
    return lzma->lzma_alone_decoder(&lzma->stream, MOST_MEMORY) == LZMA_OK;
}

static enum codec_result step(void *state, struct codec_buffers *buffers)
{
    struct lzma *lzma = state;
    lzma_stream *stream = &lzma->stream;
    stream->next_in = buffers->in.at;
    stream->avail_in = buffers->in.size;
    stream->next_out = buffers->out.at;
    stream->avail_out = buffers->out.size;
    lzma_ret status = lzma->lzma_code(stream, LZMA_RUN);
    /* After a call that filled its output, the threaded decoder does not wait for its workers, and
       may give nothing though they have text to come. The call after that does wait. */
    if (status == LZMA_OK && !buffers->in.size && stream->avail_out == buffers->out.size)
        status = lzma->lzma_code(stream, LZMA_RUN);
    codec_reach(buffers, stream->next_in, stream->next_out);
    switch (status) {
    case LZMA_OK:
    case LZMA_BUF_ERROR:
        return CODEC_OK;
    case LZMA_STREAM_END:
        return CODEC_FRAME_END;
    case LZMA_MEM_ERROR:
        return CODEC_NO_MEMORY;
    case LZMA_MEMLIMIT_ERROR:
        return CODEC_WINDOW_TOO_LARGE;
    case LZMA_OPTIONS_ERROR:
        return CODEC_UNSUPPORTED;
    default:
        return CODEC_CORRUPT;
    }
}

static void release(void *state)
{
    struct lzma *lzma = state;
    lzma->lzma_end(&lzma->stream);
}

static size_t memory(void *state)
{
    struct lzma *lzma = state;
    return (size_t)lzma->lzma_memusage(&lzma->stream);
}

#define COMMON                                                                                     \
    .soname = LZMA_SONAME, .state_size = sizeof(struct lzma), .step = step, .release = release,    \
    .memory = memory

const struct codec xz_codec = {COMMON, .bind = bind_functions, .begin = begin_xz};
const struct codec lzma_codec = {COMMON, .bind = bind_functions, .begin = begin_lzma};

#ifdef HAVE_NEWER_LZMA

LIBRARY_BINDER(bind_all, lzma, ALL_FUNCTIONS)

static bool begin_lzip(void *state)
{
    struct lzma *lzma = state;
    return lzma->lzma_lzip_decoder(&lzma->stream, MOST_MEMORY, 0) == LZMA_OK;
}

static bool begin_threaded(void *state, size_t threads, size_t most)
{
    struct lzma *lzma = state;
    lzma_mt options = {
        .threads = (uint32_t)threads, .memlimit_threading = most, .memlimit_stop = MOST_MEMORY};
    return lzma->lzma_stream_decoder_mt(&lzma->stream, &options) == LZMA_OK;
}

const struct codec lzip_codec = {COMMON, .bind = bind_all, .begin = begin_lzip};
const struct codec threaded_xz_codec = {COMMON, .bind = bind_all, .begin_threaded = begin_threaded};

#endif
#endif
