#include "input/compress/codec.h"

#include <stdlib.h>

bool decoder_load(struct decoder *decoder, const struct codec *codec, struct stream *stream)
{
    void *state = calloc(1, codec->state_size);
    if (!state)
        return error_no_memory(&stream->error);
    if (codec->soname && !library_load(codec->soname, codec->bind, state, stream)) {
        free(state);
        return false;
    }
    *decoder = (struct decoder){.codec = codec, .state = state};
    return true;
}

void decoder_unload(struct decoder *decoder)
{
    if (decoder->codec && decoder->codec->release)
        decoder->codec->release(decoder->state);
    free(decoder->state);
    *decoder = (struct decoder){0};
}

bool decoder_begin(struct decoder *decoder)
{
    if (decoder->failed) {
        struct decoder failed = *decoder;
        struct stream unreported = {0}; /* the library is loaded, so only memory can run out */
        if (!decoder_load(decoder, failed.codec, &unreported))
            return false;
        decoder_unload(&failed);
    }
    decoder->failed = !decoder->codec->begin(decoder->state);
    return !decoder->failed;
}

enum codec_result decoder_step(struct decoder *decoder, struct codec_buffers *buffers)
{
    struct codec_buffers before = *buffers;
    enum codec_result result = decoder->codec->step(decoder->state, buffers);
    decoder->failed = result >= CODEC_CORRUPT;
    bool idle = !before.in.size && buffers->out.size == before.out.size;
    return result == CODEC_OK && idle ? CODEC_STARVED : result;
}

enum flow codec_fail(struct stream *stream, enum format format, enum codec_result result)
{
    switch (result) {
    case CODEC_STARVED:
        return format_fail_cut(stream, format);
    case CODEC_BAD_CHECKSUM:
        return format_fail(stream, format, "is corrupt: its checksum is wrong");
    case CODEC_WINDOW_TOO_LARGE:
        return format_refuse(stream, format, "needs a window of more than 2 GiB");
    case CODEC_NEEDS_DICTIONARY:
        return format_refuse(stream, format, "needs a dictionary");
    case CODEC_UNSUPPORTED:
        return format_refuse(stream, format, "uses an unsupported filter or option");
    case CODEC_NO_MEMORY:
        return stream_no_memory(stream);
    default:
        return format_fail(stream, format, "is corrupt");
    }
}
