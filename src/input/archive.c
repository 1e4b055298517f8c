#include "input/archive.h"

#include "input/signature.h"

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

bool archive_awaits(struct stream *stream)
{
    for (size_t i = 0; i < HEADER_COUNT; i++)
        if (signature_awaits(&headers[i].signature, stream))
            return true;
    return false;
}

static enum flow fail(struct archive *archive, const char *what)
{
    error_set(&archive->stream.error, "%s data %s", format_names[archive->format], what);
    return FLOW_FAILED;
}

static enum flow fail_with(struct archive *archive, enum codec_result result)
{
    switch (result) {
    case CODEC_BAD_CHECKSUM:
        return fail(archive, "is corrupt: its checksum is wrong");
    case CODEC_WINDOW_TOO_LARGE:
        return fail(archive, "needs a window of more than 2 GiB");
    case CODEC_NEEDS_DICTIONARY:
        return fail(archive, "needs a dictionary");
    case CODEC_NO_MEMORY:
        error_no_memory(&archive->stream.error);
        return FLOW_FAILED;
    default:
        return fail(archive, "is corrupt");
    }
}

/* Where the input may not end. */
static enum flow need_more(struct archive *archive, enum patience patience)
{
    enum flow flow = stream_hold_more(archive->from, STREAM_CAPACITY, patience);
    if (flow == FLOW_END)
        return fail(archive, "is truncated: unexpected end of file");
    return stream_pass_on(&archive->stream, archive->from, flow);
}

static enum flow begin_member(struct archive *archive)
{
    struct decoder *decoder = &archive->decoders[archive->format];
    if (!decoder->codec)
        fail(archive, archive->format == FORMAT_LZ4_LEGACY
                          ? "is not supported; pipe it through lz4 -d"
                          : "is not supported by this build");
    for (size_t i = 0; !decoder->codec && codecs[i].codec; i++)
        if (codecs[i].format == archive->format)
            (void)decoder_load(decoder, codecs[i].codec, &archive->stream.error);
    if (!decoder->codec)
        return FLOW_FAILED;
    if (!decoder->codec->begin(decoder->state))
        return fail_with(archive, CODEC_NO_MEMORY);
    archive->in_member = true;
    return FLOW_MORE;
}

/* Tapes and xz pad with zeros between and after members. */
static enum flow find_member(struct archive *archive, enum patience patience)
{
    struct stream *from = archive->from;
    while (stream_held(from) && !*stream_bytes(from))
        stream_drop(from, 1);
    if (!stream_held(from))
        return stream_pass_on(&archive->stream, from,
                              stream_hold_more(from, STREAM_CAPACITY, patience));
    for (const struct header *header = headers; header < headers + HEADER_COUNT; header++) {
        enum likeness likeness = signature_compare(&header->signature, from);
        if (likeness == UNLIKE)
            continue;
        archive->format = header->format;
        if (likeness == ALIKE_SO_FAR)
            return need_more(archive, patience);
        if (!header->skippable)
            return begin_member(archive);
        const uint8_t *size = stream_bytes(from) + 4;
        archive->to_skip =
            header->signature.size + (size_t)(size[0] | size[1] << 8 | size[2] << 16);
        return FLOW_MORE;
    }
    return fail(archive, "is followed by trailing garbage");
}

static enum flow skip(struct archive *archive, enum patience patience)
{
    size_t size = stream_held(archive->from);
    if (size > archive->to_skip)
        size = (size_t)archive->to_skip;
    stream_drop(archive->from, size);
    archive->to_skip -= size;
    return archive->to_skip ? need_more(archive, patience) : FLOW_MORE;
}

static enum flow decode(struct archive *archive, struct room *room, enum patience patience)
{
    struct stream *from = archive->from;
    const struct decoder *decoder = &archive->decoders[archive->format];
    struct codec_buffers buffers = {{from->buffer + from->start, stream_held(from)}, *room};
    enum codec_result result = decoder->codec->step(decoder->state, &buffers);
    bool starved = !stream_held(from) && buffers.out.size == room->size;
    stream_drop(from, stream_held(from) - buffers.in.size);
    *room = buffers.out;
    if (result == CODEC_MEMBER_END)
        archive->in_member = false;
    else if (result != CODEC_OK)
        return fail_with(archive, result);
    else if (starved)
        return need_more(archive, patience);
    return FLOW_MORE;
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct archive *archive = (struct archive *)stream;
    const uint8_t *start = room->at;
    enum flow flow = FLOW_MORE;
    while (flow == FLOW_MORE && room->size) {
        if (room->at != start)
            patience = WAIT_NEVER;
        if (archive->in_member)
            flow = decode(archive, room, patience);
        else if (archive->to_skip)
            flow = skip(archive, patience);
        else
            flow = find_member(archive, patience);
    }
    return flow;
}

bool archive_start(struct archive *archive, struct stream *from)
{
    archive->from = from;
    archive->in_member = false;
    archive->to_skip = 0;
    return stream_start(&archive->stream, produce, 1);
}

void archive_release(struct archive *archive)
{
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        decoder_unload(&archive->decoders[i]);
    stream_release(&archive->stream);
}
