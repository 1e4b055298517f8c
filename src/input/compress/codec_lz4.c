/* lz4 frames through liblz4. */
#include "input/compress/codec.h"

#ifdef LZ4_SONAME

#include <lz4frame.h>
#include <string.h>

#define FUNCTIONS(X)                                                                               \
    X(LZ4F_createDecompressionContext)                                                             \
    X(LZ4F_decompress) X(LZ4F_isError) X(LZ4F_getErrorName) X(LZ4F_freeDecompressionContext)

enum { BLOCK_HEADER = 4 };

struct lz4 {
    FUNCTIONS(LIBRARY_MEMBER)
    LZ4F_dctx *context;
    struct codec_pace pace;
};

LIBRARY_BINDER(bind_functions, lz4, FUNCTIONS)

static void release(void *state)
{
    struct lz4 *lz4 = state;
    lz4->LZ4F_freeDecompressionContext(lz4->context);
    lz4->context = NULL;
}

/* A context is reused only after a whole frame, since a reset keeps the size of an unfinished
   one. */
static bool begin(void *state)
{
    struct lz4 *lz4 = state;
    if (lz4->pace.asked)
        release(lz4);
    lz4->pace = (struct codec_pace){.asked = 1};
    return lz4->context ||
           !lz4->LZ4F_isError(lz4->LZ4F_createDecompressionContext(&lz4->context, LZ4F_VERSION));
}

static enum codec_result step(void *state, struct codec_buffers *buffers)
{
    struct lz4 *lz4 = state;
    size_t in = codec_ration(lz4->pace, BLOCK_HEADER, buffers->in.size), out = buffers->out.size;
    size_t asked =
        lz4->LZ4F_decompress(lz4->context, buffers->out.at, &out, buffers->in.at, &in, NULL);
    room_use(&buffers->in, in);
    room_use(&buffers->out, out);
    lz4->pace = (struct codec_pace){asked, !buffers->out.size};
    if (!lz4->LZ4F_isError(asked))
        return asked ? CODEC_OK : CODEC_FRAME_END;
    /* The shared library exports the names of its errors, but not their codes. */
    const char *name = lz4->LZ4F_getErrorName(asked);
    if (strstr(name, "allocation"))
        return CODEC_NO_MEMORY;
    return strstr(name, "Checksum") ? CODEC_BAD_CHECKSUM : CODEC_CORRUPT;
}

const struct codec lz4_codec = {
    .soname = LZ4_SONAME,
    .state_size = sizeof(struct lz4),
    .bind = bind_functions,
    .begin = begin,
    .step = step,
    .release = release,
};

#endif
