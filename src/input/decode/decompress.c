#include "input/decode/decompress.h"

#include "input/decode/signature.h"

static const char *const format_names[FORMAT_COUNT] = {"gzip",  "zstd", "xz",
                                                       "bzip2", "lz4",  "legacy lz4"};

struct header {
    struct signature signature;
    enum format format;
    bool skippable; /* a frame of zstd or lz4 with no text in it: four bytes of size follow */
};

/* A bzip2 header could be text up to its fifteenth byte, the top of an offset within the block. */
static const struct header headers[] = {
    {{"\x1F\x8B\x08\0", "\xFF\xFF\xFF\xE0", 4, 2}, FORMAT_GZIP, false},
    {{"\x28\xB5\x2F\xFD", NULL, 4, 3}, FORMAT_ZSTD, false},
    {{"\x50\x2A\x4D\x18\0\0\0\0", "\xF0\xFF\xFF\xFF\0\0\0\xFF", 8, 4}, FORMAT_ZSTD, true},
    {{"\xFD\x37zXZ\0", NULL, 6, 4}, FORMAT_XZ, false},
    {{"BZh01AY&SY\0\0\0\0\0", "\xFF\xFF\xFF\xF0\xFF\xFF\xFF\xFF\xFF\xFF\0\0\0\0\x78", 15, 12},
     FORMAT_BZIP2,
     false},
    {{"BZh0\x17rE8P\x90", "\xFF\xFF\xFF\xF0\xFF\xFF\xFF\xFF\xFF\xFF", 10, 5}, FORMAT_BZIP2, false},
    {{"\x04\x22\x4D\x18", NULL, 4, 3}, FORMAT_LZ4, false},
    {{"\x02\x21\x4C\x18", NULL, 4, 4}, FORMAT_LZ4_LEGACY, false},
};

enum { HEADER_COUNT = sizeof headers / sizeof *headers };

/* In order of preference. */
static const struct {
    enum format format;
    const struct codec *codec;
} codecs[] = {
#ifdef ISAL_SONAME
    {FORMAT_GZIP, &isal_codec},
#endif
#ifdef ZLIB_SONAME
    {FORMAT_GZIP, &zlib_codec},
#endif
#ifdef ZSTD_SONAME
    {FORMAT_ZSTD, &zstd_codec},
#endif
#ifdef LZMA_SONAME
    {FORMAT_XZ, &lzma_codec},
#endif
#ifdef BZIP2_SONAME
    {FORMAT_BZIP2, &bzip2_codec},
#endif
#ifdef LZ4_SONAME
    {FORMAT_LZ4, &lz4_codec},
#endif
    {FORMAT_COUNT, NULL},
};

bool decompressor_awaits(struct stream *stream)
{
    for (size_t i = 0; i < HEADER_COUNT; i++)
        if (signature_awaits(&headers[i].signature, stream))
            return true;
    return false;
}

static enum flow fail(struct decompressor *decompressor, const char *what)
{
    error_set(&decompressor->stream.error, "%s data %s", format_names[decompressor->format], what);
    return FLOW_FAILED;
}

static enum flow fail_with(struct decompressor *decompressor, enum codec_result result)
{
    switch (result) {
    case CODEC_BAD_CHECKSUM:
        return fail(decompressor, "is corrupt: its checksum is wrong");
    case CODEC_WINDOW_TOO_LARGE:
        return fail(decompressor, "needs a window of more than 2 GiB");
    case CODEC_NEEDS_DICTIONARY:
        return fail(decompressor, "needs a dictionary");
    case CODEC_NO_MEMORY:
        error_no_memory(&decompressor->stream.error);
        return FLOW_FAILED;
    default:
        return fail(decompressor, "is corrupt");
    }
}

/* Where the input may not end. */
static enum flow need_more(struct decompressor *decompressor, enum patience patience)
{
    enum flow flow = stream_hold_more(decompressor->from, STREAM_CAPACITY, patience);
    if (flow == FLOW_END)
        return fail(decompressor, "is truncated: unexpected end of file");
    return stream_pass_on(&decompressor->stream, decompressor->from, flow);
}

static enum flow begin_member(struct decompressor *decompressor)
{
    struct decoder *decoder = &decompressor->decoders[decompressor->format];
    if (!decoder->codec)
        fail(decompressor, decompressor->format == FORMAT_LZ4_LEGACY
                               ? "is not supported; pipe it through lz4 -d"
                               : "is not supported by this build");
    for (size_t i = 0; !decoder->codec && codecs[i].codec; i++)
        if (codecs[i].format == decompressor->format)
            (void)decoder_load(decoder, codecs[i].codec, &decompressor->stream.error);
    if (!decoder->codec)
        return FLOW_FAILED;
    if (!decoder->codec->begin(decoder->state))
        return fail_with(decompressor, CODEC_NO_MEMORY);
    decompressor->in_member = true;
    return FLOW_MORE;
}

/* Tapes and xz pad with zeros between and after members. */
static enum flow find_member(struct decompressor *decompressor, enum patience patience)
{
    struct stream *from = decompressor->from;
    while (stream_held(from) && !*stream_bytes(from))
        stream_drop(from, 1);
    if (!stream_held(from))
        return stream_pass_on(&decompressor->stream, from,
                              stream_hold_more(from, STREAM_CAPACITY, patience));
    for (const struct header *header = headers; header < headers + HEADER_COUNT; header++) {
        enum likeness likeness = signature_compare(&header->signature, from);
        if (likeness == UNLIKE)
            continue;
        decompressor->format = header->format;
        if (likeness == ALIKE_SO_FAR)
            return need_more(decompressor, patience);
        if (!header->skippable)
            return begin_member(decompressor);
        const uint8_t *size = stream_bytes(from) + 4;
        decompressor->to_skip =
            header->signature.size + (size_t)(size[0] | size[1] << 8 | size[2] << 16);
        return FLOW_MORE;
    }
    return fail(decompressor, "is followed by trailing garbage");
}

static enum flow skip(struct decompressor *decompressor, enum patience patience)
{
    size_t size = stream_held(decompressor->from);
    if (size > decompressor->to_skip)
        size = (size_t)decompressor->to_skip;
    stream_drop(decompressor->from, size);
    decompressor->to_skip -= size;
    return decompressor->to_skip ? need_more(decompressor, patience) : FLOW_MORE;
}

static enum flow decode(struct decompressor *decompressor, struct room *room,
                        enum patience patience)
{
    struct stream *from = decompressor->from;
    const struct decoder *decoder = &decompressor->decoders[decompressor->format];
    struct codec_buffers buffers = {{from->buffer + from->start, stream_held(from)}, *room};
    enum codec_result result = decoder->codec->step(decoder->state, &buffers);
    bool starved = !stream_held(from) && buffers.out.size == room->size;
    stream_drop(from, stream_held(from) - buffers.in.size);
    *room = buffers.out;
    if (result == CODEC_MEMBER_END)
        decompressor->in_member = false;
    else if (result != CODEC_OK)
        return fail_with(decompressor, result);
    else if (starved)
        return need_more(decompressor, patience);
    return FLOW_MORE;
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct decompressor *decompressor = (struct decompressor *)stream;
    const uint8_t *start = room->at;
    enum flow flow = FLOW_MORE;
    while (flow == FLOW_MORE && room->size) {
        if (room->at != start)
            patience = WAIT_NEVER;
        if (decompressor->in_member)
            flow = decode(decompressor, room, patience);
        else if (decompressor->to_skip)
            flow = skip(decompressor, patience);
        else
            flow = find_member(decompressor, patience);
    }
    return flow;
}

bool decompressor_start(struct decompressor *decompressor, struct stream *from)
{
    decompressor->from = from;
    decompressor->in_member = false;
    decompressor->to_skip = 0;
    return stream_start(&decompressor->stream, produce, 1);
}

void decompressor_release(struct decompressor *decompressor)
{
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        decoder_unload(&decompressor->decoders[i]);
    stream_release(&decompressor->stream);
}
