/* xz, lzma and lzip through liblzma. */
#include "input/compress/codec.h"

#ifdef LZMA_SONAME

#include <lzma.h>

#define FUNCTIONS(X)                                                                               \
    X(lzma_stream_decoder) X(lzma_alone_decoder) X(lzma_code) X(lzma_memusage) X(lzma_end)

/* These came with liblzma 5.4. The codecs that can do without them do not look for them. */
#ifdef HAVE_NEWER_LZMA
#define NEWER_FUNCTIONS(X) X(lzma_stream_decoder_mt) X(lzma_lzip_decoder)
#endif

#define MOST_MEMORY ((UINT64_C(1) << CODEC_WINDOW_LOG) + (1 << 20))

struct lzma {
    FUNCTIONS(LIBRARY_MEMBER)
#ifdef NEWER_FUNCTIONS
    NEWER_FUNCTIONS(LIBRARY_MEMBER)
#endif
    lzma_stream stream;
};

static bool bind_functions(void *state, void *library)
{
    struct lzma *api = state;
    return FUNCTIONS(LIBRARY_BIND) true;
}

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

#ifdef NEWER_FUNCTIONS

static bool bind_newer(void *state, void *library)
{
    struct lzma *api = state;
    return NEWER_FUNCTIONS(LIBRARY_BIND) bind_functions(state, library);
}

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

const struct codec lzip_codec = {COMMON, .bind = bind_newer, .begin = begin_lzip};
const struct codec threaded_xz_codec = {COMMON, .bind = bind_newer,
                                        .begin_threaded = begin_threaded};

#endif
#endif
