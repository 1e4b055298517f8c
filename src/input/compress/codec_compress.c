/* compress(1)'s .Z format, which is LZW (Welch, 1984). A code below 256 is that byte. Each code
   after the first also defines the next free one, as the text of the code before it and the first
   byte of its own: 97 98 257 is "a", "b", "ab". Codes widen as they run out, and come in groups of
   eight, whose rest is padding when the width changes. There is no end mark and no checksum. */
#include "input/compress/codec.h"

enum { HEADER = 3, LEAST_WIDTH = 9, MOST_WIDTH = 16, CODES = 1 << MOST_WIDTH, GROUP = 8 };
enum { WIDTH_BITS = 0x1F, MAY_CLEAR = 0x80, CLEAR = 256, NO_CODE = CODES };

struct lzw {
    struct {
        unsigned flags;        /* from the header */
        unsigned width;        /* 0 before the header */
        unsigned next, before; /* the next free code, and the last one read */
        unsigned count;        /* of the codes read at this width */
        unsigned padding;      /* how many bits to pass over */
        uint32_t bits;
        unsigned bit_count;
        size_t pending; /* the last bytes of `text`, which are still to be given */
        uint8_t first;  /* of the text of `before` */
    } at;
    uint16_t prefix[CODES];
    uint8_t suffix[CODES];
    uint8_t text[CODES];
};

static bool begin(void *state)
{
    struct lzw *lzw = state;
    lzw->at = (__typeof__(lzw->at)){.before = NO_CODE};
    return true;
}

static void set_width(struct lzw *lzw, unsigned width)
{
    lzw->at.padding = -lzw->at.count % GROUP * lzw->at.width;
    lzw->at.count = 0;
    lzw->at.width = width;
}

static void clear_codes(struct lzw *lzw)
{
    set_width(lzw, LEAST_WIDTH);
    lzw->at.next = lzw->at.flags & MAY_CLEAR ? CLEAR + 1 : CLEAR;
    lzw->at.before = NO_CODE;
}

/* NO_CODE if the input runs out. */
static unsigned read_code(struct lzw *lzw, struct room *in)
{
    for (;;) {
        unsigned dropped =
            lzw->at.padding < lzw->at.bit_count ? lzw->at.padding : lzw->at.bit_count;
        lzw->at.bits >>= dropped;
        lzw->at.bit_count -= dropped;
        lzw->at.padding -= dropped;
        if (lzw->at.bit_count >= lzw->at.width)
            break;
        if (!in->size)
            return NO_CODE;
        lzw->at.bits |= (uint32_t)*in->at << lzw->at.bit_count;
        lzw->at.bit_count += 8;
        room_use(in, 1);
    }
    unsigned code = lzw->at.bits & ((1U << lzw->at.width) - 1);
    lzw->at.bits >>= lzw->at.width;
    lzw->at.bit_count -= lzw->at.width;
    lzw->at.count++;
    return code;
}

/* Spells `code` backwards from the end of `text`. It may be the one that it is about to define. */
static bool expand(struct lzw *lzw, unsigned code)
{
    unsigned most_width = lzw->at.flags & WIDTH_BITS;
    bool defines = lzw->at.before != NO_CODE && !(lzw->at.next >> most_width);
    if (code >= lzw->at.next + defines)
        return false;
    uint8_t *text = lzw->text + CODES;
    unsigned rest = code;
    if (code == lzw->at.next) {
        *--text = lzw->at.first;
        rest = lzw->at.before;
    }
    for (; rest > UINT8_MAX; rest = lzw->prefix[rest])
        *--text = lzw->suffix[rest];
    *--text = lzw->at.first = (uint8_t)rest;
    lzw->at.pending = (size_t)(lzw->text + CODES - text);
    if (defines) {
        lzw->prefix[lzw->at.next] = (uint16_t)lzw->at.before;
        lzw->suffix[lzw->at.next++] = lzw->at.first;
    }
    lzw->at.before = code;
    if (lzw->at.next >> lzw->at.width && lzw->at.width < most_width)
        set_width(lzw, lzw->at.width + 1);
    return true;
}

static enum codec_result step(void *state, struct codec_buffers *buffers)
{
    struct lzw *lzw = state;
    if (!lzw->at.width) {
        lzw->at.flags = buffers->in.at[HEADER - 1];
        room_use(&buffers->in, HEADER);
        if ((lzw->at.flags & WIDTH_BITS) < LEAST_WIDTH || (lzw->at.flags & WIDTH_BITS) > MOST_WIDTH)
            return CODEC_UNSUPPORTED;
        clear_codes(lzw);
    }
    for (;;) {
        lzw->at.pending -=
            room_copy(&buffers->out, lzw->text + CODES - lzw->at.pending, lzw->at.pending);
        if (!buffers->out.size)
            return CODEC_OK;
        unsigned code = read_code(lzw, &buffers->in);
        /* A whole byte that is part of no code is the only sign of a cut. */
        if (code == NO_CODE)
            return buffers->last && lzw->at.bit_count < 8 ? CODEC_FRAME_END : CODEC_STARVED;
        if (code == CLEAR && lzw->at.flags & MAY_CLEAR)
            clear_codes(lzw);
        else if (!expand(lzw, code))
            return CODEC_CORRUPT;
    }
}

const struct codec compress_codec = {
    .state_size = sizeof(struct lzw), .begin = begin, .step = step};
