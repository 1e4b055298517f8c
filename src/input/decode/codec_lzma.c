/* xz through liblzma. */
#include "input/decode/codec.h"

#ifdef LZMA_SONAME

#include <lzma.h>

#define FUNCTIONS(X) X(lzma_stream_decoder) X(lzma_code) X(lzma_end)

enum { MEMORY_BESIDE_WINDOW = 1 << 20 };

struct lzma {
    FUNCTIONS(CODEC_MEMBER)
    lzma_stream stream;
};

static bool bind_functions(void *state, void *library)
{
    struct lzma *api = state;
    return FUNCTIONS(CODEC_BIND) true;
}

static bool begin(void *state)
{
    struct lzma *lzma = state;
    uint64_t limit = (UINT64_C(1) << CODEC_WINDOW_LOG) + MEMORY_BESIDE_WINDOW;
    return lzma->lzma_stream_decoder(&lzma->stream, limit, 0) == LZMA_OK;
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
        return CODEC_MEMBER_END;
    case LZMA_MEM_ERROR:
        return CODEC_NO_MEMORY;
    case LZMA_MEMLIMIT_ERROR:
        return CODEC_WINDOW_TOO_LARGE;
    default:
        return CODEC_CORRUPT;
    }
}

static void release(void *state)
{
    struct lzma *lzma = state;
    lzma->lzma_end(&lzma->stream);
}

const struct codec lzma_codec = {LZMA_SONAME, sizeof(struct lzma), bind_functions, begin, step,
                                 release};

#endif
