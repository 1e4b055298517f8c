/* gzip through ISA-L, which inflates several times as fast as zlib. */
#include "input/compress/codec.h"

#ifdef ISAL_SONAME

#include <isa-l/igzip_lib.h>
#include <string.h>

#define FUNCTIONS(X) X(isal_inflate_init) X(isal_inflate) X(isal_read_gzip_header)

struct isal {
    FUNCTIONS(LIBRARY_MEMBER)
    struct inflate_state inflate;
    /* isal_inflate could read the header too, but forgets it when it spans two calls. */
    struct isal_gzip_header header;
    bool in_header;
    enum codec_result failure; /* CODEC_OK until then */
};

LIBRARY_BINDER(bind_functions, isal, FUNCTIONS)

static bool begin(void *state)
{
    struct isal *isal = state;
    isal->isal_inflate_init(&isal->inflate);
    isal->inflate.crc_flag = ISAL_GZIP_NO_HDR_VER;
    isal->header = (struct isal_gzip_header){0};
    isal->in_header = true;
    isal->failure = CODEC_OK;
    return true;
}

/* ISA-L reports a failure at once, though its own buffer may still hold the text before it. */
static enum codec_result drain_then_fail(struct isal *isal, struct room *out)
{
    struct inflate_state *inflate = &isal->inflate;
    size_t held = (size_t)(inflate->tmp_out_valid - inflate->tmp_out_processed);
    size_t size = held < out->size ? held : out->size;
    memcpy(out->at, inflate->tmp_out_buffer + inflate->tmp_out_processed, size);
    room_use(out, size);
    inflate->tmp_out_processed += (int32_t)size;
    return size < held ? CODEC_OK : isal->failure;
}

static enum codec_result step(void *state, struct codec_buffers *buffers)
{
    struct isal *isal = state;
    if (isal->failure != CODEC_OK)
        return drain_then_fail(isal, &buffers->out);
    struct inflate_state *inflate = &isal->inflate;
    inflate->next_in = buffers->in.at;
    inflate->avail_in = codec_clamp(buffers->in.size);
    inflate->next_out = buffers->out.at;
    inflate->avail_out = codec_clamp(buffers->out.size);
    int status;
    if (isal->in_header) {
        status = isal->isal_read_gzip_header(inflate, &isal->header);
        isal->in_header = status == ISAL_END_INPUT;
    } else {
        status = isal->isal_inflate(inflate);
    }
    codec_reach(buffers, inflate->next_in, inflate->next_out);
    if (status < 0) {
        isal->failure = status == ISAL_INCORRECT_CHECKSUM ? CODEC_BAD_CHECKSUM : CODEC_CORRUPT;
        return drain_then_fail(isal, &buffers->out);
    }
    return inflate->block_state == ISAL_BLOCK_FINISH ? CODEC_FRAME_END : CODEC_OK;
}

const struct codec isal_codec = {
    .soname = ISAL_SONAME,
    .state_size = sizeof(struct isal),
    .bind = bind_functions,
    .begin = begin,
    .step = step,
};

#endif
