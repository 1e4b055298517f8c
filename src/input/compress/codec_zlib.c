/* gzip through zlib. */
#include "input/compress/codec.h"

#ifdef ZLIB_SONAME

#include <string.h>
#include <zlib.h>

#define FUNCTIONS(X) X(inflateInit2_) X(inflateReset) X(inflate) X(inflateEnd)

enum { GZIP_WRAPPER = 16 };

struct zlib {
    FUNCTIONS(LIBRARY_MEMBER)
    z_stream stream;
};

LIBRARY_BINDER(bind_functions, zlib, FUNCTIONS)

static bool begin(void *state)
{
    struct zlib *zlib = state;
    if (zlib->stream.state)
        return zlib->inflateReset(&zlib->stream) == Z_OK;
    return zlib->inflateInit2_(&zlib->stream, MAX_WBITS + GZIP_WRAPPER, ZLIB_VERSION,
                               sizeof zlib->stream) == Z_OK;
}

static enum codec_result step(void *state, struct codec_buffers *buffers)
{
    struct zlib *zlib = state;
    z_stream *stream = &zlib->stream;
    stream->next_in = buffers->in.at;
    stream->avail_in = codec_clamp(buffers->in.size);
    stream->next_out = buffers->out.at;
    stream->avail_out = codec_clamp(buffers->out.size);
    int status = zlib->inflate(stream, Z_NO_FLUSH);
    codec_reach(buffers, stream->next_in, stream->next_out);
    switch (status) {
    case Z_OK:
    case Z_BUF_ERROR:
        return CODEC_OK;
    case Z_STREAM_END:
        return CODEC_FRAME_END;
    case Z_MEM_ERROR:
        return CODEC_NO_MEMORY;
    default:
        /* Only zlib's message, such as "incorrect data check", tells these apart. */
        return stream->msg && strstr(stream->msg, " check") ? CODEC_BAD_CHECKSUM : CODEC_CORRUPT;
    }
}

static void release(void *state)
{
    struct zlib *zlib = state;
    zlib->inflateEnd(&zlib->stream);
}

const struct codec zlib_codec = {
    .soname = ZLIB_SONAME,
    .state_size = sizeof(struct zlib),
    .bind = bind_functions,
    .begin = begin,
    .step = step,
    .release = release,
};

#endif
