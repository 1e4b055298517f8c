#include "input/decode/codec.h"

#include <stdlib.h>

#ifdef LINK_CODECS

static bool open_library(struct decoder *decoder, const char *soname, struct error *error)
{
    (void)decoder, (void)soname, (void)error;
    return true;
}

static void close_library(struct decoder *decoder)
{
    (void)decoder;
}

#else

static bool open_library(struct decoder *decoder, const char *soname, struct error *error)
{
    decoder->library = dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
    return decoder->library || error_set(error, "cannot decompress: %s", dlerror());
}

static void close_library(struct decoder *decoder)
{
    if (decoder->library)
        dlclose(decoder->library);
}

#endif

bool decoder_load(struct decoder *decoder, const struct codec *codec, struct error *error)
{
    if (!open_library(decoder, codec->soname, error))
        return false;
    decoder->state = calloc(1, codec->state_size);
    if (!decoder->state) {
        error_no_memory(error);
    } else if (!codec->bind(decoder->state, decoder->library)) {
        error_set(error, "cannot decompress: %s lacks a function", codec->soname);
    } else {
        decoder->codec = codec;
        return true;
    }
    decoder_unload(decoder);
    return false;
}

void decoder_unload(struct decoder *decoder)
{
    if (decoder->codec && decoder->codec->release)
        decoder->codec->release(decoder->state);
    free(decoder->state);
    close_library(decoder);
    *decoder = (struct decoder){0};
}
