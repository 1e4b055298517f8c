/* bzip2 through libbz2, or where a whole block is at hand, by our own quicker decoder. */
#include "input/compress/codec.h"

#ifdef BZIP2_SONAME

#include <bzlib.h>
#include <stdlib.h>

#include "input/compress/bzip2_block.h"

#define FUNCTIONS(X) X(BZ2_bzDecompressInit) X(BZ2_bzDecompress) X(BZ2_bzDecompressEnd)

struct bzip2 {
    FUNCTIONS(LIBRARY_MEMBER)
    bz_stream stream;
    struct bzip2_scratch *scratch; /* or NULL */
};

LIBRARY_BINDER(bind_functions, bzip2, FUNCTIONS)

static void release(void *state)
{
    struct bzip2 *bzip2 = state;
    bzip2->BZ2_bzDecompressEnd(&bzip2->stream);
    free(bzip2->scratch);
}

static bool begin(void *state)
{
    struct bzip2 *bzip2 = state;
    bzip2->BZ2_bzDecompressEnd(&bzip2->stream);
    return bzip2->BZ2_bzDecompressInit(&bzip2->stream, 0, 0) == BZ_OK;
}

static enum codec_result step(void *state, struct codec_buffers *buffers)
{
    struct bzip2 *bzip2 = state;
    bz_stream *stream = &bzip2->stream;
    stream->next_in = (char *)buffers->in.at;
    stream->avail_in = codec_clamp(buffers->in.size);
    stream->next_out = (char *)buffers->out.at;
    stream->avail_out = codec_clamp(buffers->out.size);
    int status = bzip2->BZ2_bzDecompress(stream);
    codec_reach(buffers, stream->next_in, stream->next_out);
    switch (status) {
    case BZ_OK:
        return CODEC_OK;
    case BZ_STREAM_END:
        return CODEC_FRAME_END;
    case BZ_MEM_ERROR:
        return CODEC_NO_MEMORY;
    default:
        return CODEC_CORRUPT;
    }
}

static bool decode_whole(void *state, struct codec_buffers *buffers)
{
    struct bzip2 *bzip2 = state;
    if (!bzip2->scratch)
        bzip2->scratch = bzip2_scratch_new();
    struct sample block = {buffers->in.at, buffers->in.size, true};
    return bzip2->scratch && bzip2_block_decode(bzip2->scratch, block, &buffers->out);
}

const struct codec bzip2_codec = {
    .soname = BZIP2_SONAME,
    .state_size = sizeof(struct bzip2),
    .bind = bind_functions,
    .begin = begin,
    .step = step,
    .release = release,
    .decode_whole = decode_whole,
};

#endif
