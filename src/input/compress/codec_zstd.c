/* zstd through libzstd. */
#include "input/compress/codec.h"

#ifdef ZSTD_SONAME

#include <zstd.h>
#include <zstd_errors.h>

#define FUNCTIONS(X)                                                                               \
    X(ZSTD_createDCtx)                                                                             \
    X(ZSTD_DCtx_reset)                                                                             \
    X(ZSTD_DCtx_setParameter)                                                                      \
    X(ZSTD_decompressStream)                                                                       \
    X(ZSTD_decompressDCtx) X(ZSTD_getErrorCode) X(ZSTD_sizeof_DCtx) X(ZSTD_freeDCtx)

enum { BLOCK_HEADER = 3 };

struct zstd {
    FUNCTIONS(LIBRARY_MEMBER)
    ZSTD_DCtx *context;
    struct codec_pace pace;
};

LIBRARY_BINDER(bind_functions, zstd, FUNCTIONS)

static void release(void *state)
{
    struct zstd *zstd = state;
    zstd->ZSTD_freeDCtx(zstd->context);
    zstd->context = NULL;
}

static bool begin(void *state)
{
    struct zstd *zstd = state;
    if (!zstd->context)
        zstd->context = zstd->ZSTD_createDCtx();
    if (!zstd->context)
        return false;
    zstd->ZSTD_DCtx_reset(zstd->context, ZSTD_reset_session_only);
    zstd->ZSTD_DCtx_setParameter(zstd->context, ZSTD_d_windowLogMax, CODEC_WINDOW_LOG);
    zstd->pace = (struct codec_pace){.asked = 1};
    return true;
}

static enum codec_result step(void *state, struct codec_buffers *buffers)
{
    struct zstd *zstd = state;
    ZSTD_inBuffer in = {buffers->in.at, codec_ration(zstd->pace, BLOCK_HEADER, buffers->in.size),
                        0};
    /* The library takes many idle calls in a row for an error. */
    if (!in.size && !zstd->pace.was_full)
        return CODEC_OK;
    ZSTD_outBuffer out = {buffers->out.at, buffers->out.size, 0};
    size_t asked = zstd->ZSTD_decompressStream(zstd->context, &out, &in);
    room_use(&buffers->in, in.pos);
    room_use(&buffers->out, out.pos);
    zstd->pace = (struct codec_pace){asked, !buffers->out.size};
    switch (zstd->ZSTD_getErrorCode(asked)) {
    case ZSTD_error_no_error:
        return asked ? CODEC_OK : CODEC_FRAME_END;
    case ZSTD_error_checksum_wrong:
        return CODEC_BAD_CHECKSUM;
    case ZSTD_error_frameParameter_windowTooLarge:
        return CODEC_WINDOW_TOO_LARGE;
    case ZSTD_error_dictionary_wrong:
        return CODEC_NEEDS_DICTIONARY;
    case ZSTD_error_memory_allocation:
        return CODEC_NO_MEMORY;
    default:
        return CODEC_CORRUPT;
    }
}

static bool decode_whole(void *state, struct codec_buffers *buffers)
{
    struct zstd *zstd = state;
    size_t size = zstd->ZSTD_decompressDCtx(zstd->context, buffers->out.at, buffers->out.size,
                                            buffers->in.at, buffers->in.size);
    if (zstd->ZSTD_getErrorCode(size)) {
        release(zstd);
        return false;
    }
    room_use(&buffers->in, buffers->in.size);
    room_use(&buffers->out, size);
    return true;
}

static size_t memory(void *state)
{
    struct zstd *zstd = state;
    return zstd->ZSTD_sizeof_DCtx(zstd->context);
}

const struct codec zstd_codec = {
    .soname = ZSTD_SONAME,
    .state_size = sizeof(struct zstd),
    .bind = bind_functions,
    .begin = begin,
    .step = step,
    .release = release,
    .memory = memory,
    .decode_whole = decode_whole,
};

#endif
