/* What each decompression library is made to look like.

   Linking five shared libraries would double the time that the program takes to start, so each is
   loaded when an input first needs it, by the name that configure found (ZSTD_SONAME and so on).
   With LINK_CODECS they are linked as usual. */
#ifndef BSGREP_INPUT_DECODE_CODEC_H
#define BSGREP_INPUT_DECODE_CODEC_H

#include "input/decode/stream.h"

/* The largest window that an archive may ask for is 2 to this power. */
enum { CODEC_WINDOW_LOG = 31 };

enum codec_result {
    CODEC_OK,
    CODEC_MEMBER_END, /* and all of it has been given */
    CODEC_CORRUPT,
    CODEC_BAD_CHECKSUM,
    CODEC_WINDOW_TOO_LARGE,
    CODEC_NEEDS_DICTIONARY,
    CODEC_NO_MEMORY,
};

/* A step decodes what it can from `in` to `out`, which is not empty, and moves both on, also when
   it fails. Given input, it gets on with it in at most two steps. */
struct codec_buffers {
    struct room in, out;
};

struct codec {
    const char *soname;
    size_t state_size; /* the state starts as zeros */
    /* Finds the library's functions. */
    bool (*bind)(void *state, void *library);
    /* Gets ready for a member, whatever became of the one before. False if memory ran out. */
    bool (*begin)(void *state);
    enum codec_result (*step)(void *state, struct codec_buffers *buffers);
    /* Called on any bound state; may be NULL. */
    void (*release)(void *state);
};

/* Each exists only if its SONAME is defined. */
extern const struct codec isal_codec, zlib_codec, zstd_codec, lzma_codec, bzip2_codec, lz4_codec;

/* A codec with its library and its state. All zeros is one that is not loaded. */
struct decoder {
    const struct codec *codec;
    void *library;
    void *state;
};

bool decoder_load(struct decoder *decoder, const struct codec *codec, struct error *error);
void decoder_unload(struct decoder *decoder);

/* A codec lists its functions in a macro, and applies these to the list: the first declares members
   of its state, and the second, in `bind`, is one term of a conjunction that fills in `api`. */
#define CODEC_MEMBER(name) __typeof__(name) *(name);
#ifdef LINK_CODECS
#define CODEC_BIND(name) ((void)library, api->name = (name), true) &&
#else
#include <dlfcn.h>
#define CODEC_BIND(name) (api->name = (__typeof__(name) *)dlsym(library, #name)) &&
#endif

/* For libraries that count in unsigned int. */
static inline unsigned codec_clamp(size_t size)
{
    return size < 1U << 30 ? (unsigned)size : 1U << 30;
}

/* Moves the buffers on to where a library says that it is. */
static inline void codec_reach(struct codec_buffers *buffers, const void *in, const void *out)
{
    room_use(&buffers->in, (size_t)((const uint8_t *)in - buffers->in.at));
    room_use(&buffers->out, (size_t)((const uint8_t *)out - buffers->out.at));
}

/* When zstd and lz4 fail, they do not tell what the same call had written. So that nothing readable
   is lost, one call gets one block, or the header of the next, or only room to empty into. */
struct codec_pace {
    size_t asked;  /* what the library last asked for: the rest of a block and the next header */
    bool was_full; /* it may still hold output */
};

static inline size_t codec_ration(struct codec_pace pace, size_t header_size, size_t available)
{
    if (pace.was_full)
        return 0;
    size_t ration = pace.asked > header_size ? pace.asked - header_size : pace.asked;
    return ration < available ? ration : available;
}

#endif
