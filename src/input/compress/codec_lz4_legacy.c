/* lz4's legacy format through liblz4: a magic number, then blocks that each have their size in
   front. Nothing marks the end but four bytes that cannot be such a size. */
#include "input/compress/codec.h"

#ifdef LZ4_SONAME

#include <lz4.h>

#define FUNCTIONS(X) X(LZ4_decompress_safe) X(LZ4_decompress_safe_partial)

enum { FIELD = 4, BLOCK_TEXT = 8 << 20 };

struct legacy {
    FUNCTIONS(LIBRARY_MEMBER)
    bool after_magic;
    bool cut;
    size_t made, given;
    uint8_t text[BLOCK_TEXT];
};

LIBRARY_BINDER(bind_functions, legacy, FUNCTIONS)

static bool begin(void *state)
{
    struct legacy *legacy = state;
    legacy->after_magic = legacy->cut = false;
    legacy->made = legacy->given = 0;
    return true;
}

/* Takes no byte of a block before all of it is there. */
static enum codec_result decode_block(struct legacy *legacy, struct room *in, bool last)
{
    if (in->size < FIELD)
        return last && !in->size ? CODEC_FRAME_END : CODEC_STARVED;
    size_t size = (size_t)number_at(in->at, FIELD);
    if (!size || size > LZ4_COMPRESSBOUND(BLOCK_TEXT))
        return CODEC_FRAME_END;
    bool cut = in->size - FIELD < size;
    if (cut && !last)
        return CODEC_STARVED;
    size = cut ? in->size - FIELD : size;
    const char *block = (const char *)in->at + FIELD;
    char *text = (char *)legacy->text;
    int made =
        cut ? legacy->LZ4_decompress_safe_partial(block, text, (int)size, BLOCK_TEXT, BLOCK_TEXT)
            : legacy->LZ4_decompress_safe(block, text, (int)size, BLOCK_TEXT);
    /* A block that is cut in the middle of a match's offset or length is refused whole. */
    for (size_t less = 1; cut && made < 0 && less <= FIELD && less < size; less++)
        made = legacy->LZ4_decompress_safe_partial(block, text, (int)(size - less), BLOCK_TEXT,
                                                   BLOCK_TEXT);
    if (made < 0)
        return cut ? CODEC_STARVED : CODEC_CORRUPT;
    room_use(in, FIELD + size);
    legacy->cut = cut;
    legacy->made = (size_t)made;
    legacy->given = 0;
    return CODEC_OK;
}

static enum codec_result step(void *state, struct codec_buffers *buffers)
{
    struct legacy *legacy = state;
    if (!legacy->after_magic) {
        room_use(&buffers->in, FIELD);
        legacy->after_magic = true;
    }
    enum codec_result result = CODEC_OK;
    if (legacy->given == legacy->made)
        result = legacy->cut ? CODEC_STARVED : decode_block(legacy, &buffers->in, buffers->last);
    legacy->given +=
        room_copy(&buffers->out, legacy->text + legacy->given, legacy->made - legacy->given);
    return result;
}

static size_t memory(void *state)
{
    return sizeof *(struct legacy *)state;
}

const struct codec legacy_lz4_codec = {
    .soname = LZ4_SONAME,
    .state_size = sizeof(struct legacy),
    .bind = bind_functions,
    .begin = begin,
    .step = step,
    .memory = memory,
};

#endif
