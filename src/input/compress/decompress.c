#include "input/compress/decompress.h"

#include <stdlib.h>

enum { LARGEST_KEPT_WINDOW = 4 << 20, POOL_RETRY = 4 };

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
#ifdef HAVE_NEWER_LZMA
    {FORMAT_XZ, &threaded_xz_codec},
    {FORMAT_LZIP, &lzip_codec},
#endif
#ifdef LZMA_SONAME
    {FORMAT_XZ, &xz_codec},
    {FORMAT_LZMA, &lzma_codec},
#endif
#ifdef BZIP2_SONAME
    {FORMAT_BZIP2, &bzip2_codec},
#endif
#ifdef LZ4_SONAME
    {FORMAT_LZ4, &lz4_codec},
    {FORMAT_LZ4_LEGACY, &legacy_lz4_codec},
#endif
    {FORMAT_COMPRESS, &compress_codec},
};

/* Reads on within a frame, where the end of the input means that it is truncated. */
static enum flow need_more(struct decompressor *decompressor, enum patience patience)
{
    enum flow flow = stream_hold_more(decompressor->from, STREAM_GULP, patience);
    if (flow == FLOW_END)
        return format_fail_cut(&decompressor->stream, decompressor->format);
    return stream_pass_on(&decompressor->stream, decompressor->from, flow);
}

static void unload(struct decompressor *decompressor)
{
    decoder_unload(&decompressor->decoder);
    allowance_return_window(&decompressor->allowance);
}

/* A codec with threads of its own is taken only if threads have been granted. */
static bool load_codec(struct decompressor *decompressor)
{
    struct stream *stream = &decompressor->stream;
    bool threaded = decompressor->allowance.threads;
    if (decompressor->decoder.codec && decompressor->decoder_format == decompressor->format &&
        !(threaded && decompressor->format == FORMAT_XZ))
        return true;
    unload(decompressor);
    decompressor->decoder_format = decompressor->format;
    format_refuse(stream, decompressor->format, "is not supported by this build");
    for (size_t i = 0; i < sizeof codecs / sizeof *codecs; i++) {
        if (codecs[i].format != decompressor->format || !(codecs[i].codec->begin || threaded))
            continue;
        stream->unsupported = false;
        if (decoder_load(&decompressor->decoder, codecs[i].codec, stream))
            return true;
    }
    return false;
}

/* Blocks of xz can be decompressed separately if their headers give their sizes. For zstd and gzip,
   only a second frame shows that there are several, and how large they are. */
static bool may_use_threads(const struct decompressor *decompressor)
{
    enum { XZ_BLOCK_FLAGS_AT = 13, XZ_HAS_SIZES = 0xC0, GZIP_FLAGS_AT = 3, GZIP_HAS_EXTRA = 4 };
    struct sample sample = stream_sample(decompressor->from, SIZE_MAX);
    if (decompressor->small || decompressor->threads_failed)
        return false;
    switch (decompressor->format) {
    case FORMAT_XZ:
        return sample.size <= XZ_BLOCK_FLAGS_AT ||
               (sample.text[XZ_BLOCK_FLAGS_AT] & XZ_HAS_SIZES) == XZ_HAS_SIZES;
    case FORMAT_BZIP2:
        return decompressor->pool_delay <= 1;
    case FORMAT_GZIP:
        return !decompressor->pool_delay && sample.text[GZIP_FLAGS_AT] == GZIP_HAS_EXTRA;
    default:
        return !decompressor->pool_delay && decompressor->format == FORMAT_ZSTD;
    }
}

static bool start_pool(struct decompressor *decompressor)
{
    struct pool_plan plan = {
        .format = decompressor->format,
        .codec = decompressor->decoder.codec,
        .threads = decompressor->allowance.threads,
        .memory = decompressor->allowance.memory,
        .frame_text = split_guesses(decompressor->format) ? 0 : decompressor->frame_text,
        .tuning = decompressor->options->tuning,
    };
    decompressor->pool = decoder_pool_new(&plan, decompressor->from);
    return decompressor->pool;
}

static void drop_copy(struct decompressor *decompressor)
{
    free(decompressor->copy);
    decompressor->copy = NULL;
}

/* After a pool stops, one decoder takes the next few frames, which guarantees progress. */
static void stop_threads(struct decompressor *decompressor)
{
    if (decompressor->pool)
        decompressor->pool_delay = POOL_RETRY;
    decoder_pool_free(decompressor->pool);
    decompressor->pool = NULL;
    if (decompressor->decoder.codec && decompressor->decoder.codec->begin_threaded)
        unload(decompressor);
    drop_copy(decompressor);
    allowance_return_threads(&decompressor->allowance);
    decompressor->place = BETWEEN_FRAMES;
}

static enum flow retry_without_threads(struct decompressor *decompressor)
{
    if (decompressor->copy)
        stream_unread(decompressor->from, decompressor->copy,
                      (size_t)(decompressor->copy_room.at - decompressor->copy));
    decompressor->to_discard = decompressor->frame_text;
    decompressor->threads_failed = true;
    stop_threads(decompressor);
    return FLOW_MORE;
}

static enum flow begin_frame(struct decompressor *decompressor)
{
    struct allowance *allowance = &decompressor->allowance;
    /* Whole blocks of bzip2 are quicker even on one thread. */
    size_t fewest = decompressor->format == FORMAT_BZIP2 ? 1 : 2;
    bool threaded = may_use_threads(decompressor) &&
                    allowance_take_threads(allowance, decompressor->options, fewest);
    if (!load_codec(decompressor))
        return FLOW_FAILED;
    const struct codec *codec = decompressor->decoder.codec;
    if (threaded && decompressor->format != FORMAT_XZ && start_pool(decompressor)) {
        decompressor->place = IN_POOL;
        return FLOW_MORE;
    }
    decompressor->pool_delay -= decompressor->pool_delay > 0;
    decompressor->frame_text = 0;
    decompressor->place = IN_FRAME;
    if (codec->begin) {
        allowance_return_threads(allowance);
        return decoder_begin(&decompressor->decoder) ? FLOW_MORE
                                                     : stream_no_memory(&decompressor->stream);
    }
    size_t size = allowance->memory / 8;
    decompressor->copy = malloc(size);
    decompressor->copy_room = (struct room){decompressor->copy, size};
    bool begun = decompressor->copy && codec->begin_threaded(decompressor->decoder.state,
                                                             allowance->threads, allowance->memory);
    return begun ? FLOW_MORE : retry_without_threads(decompressor);
}

/* Tapes and xz pad with zeros between and after frames. */
static enum flow find_frame(struct decompressor *decompressor, enum patience patience)
{
    enum { SKIPPABLE_SIZE_AT = 4, SKIPPABLE_HEADER = 8, LONGEST_SIGNATURE = 16 };
    struct stream *from = decompressor->from;
    uint64_t padding = 0;
    enum flow flow = stream_pass_zeros(from, &padding, patience);
    if (flow != FLOW_MORE)
        return stream_pass_on(&decompressor->stream, from, flow);
    struct recognition found = format_recognize(stream_sample(from, LONGEST_SIGNATURE));
    if (found.format >= FORMAT_TAR)
        return format_fail(&decompressor->stream, decompressor->format,
                           "is followed by trailing garbage");
    decompressor->format = found.format;
    if (found.partial)
        return need_more(decompressor, patience);
    if (found.format != FORMAT_SKIPPABLE)
        return begin_frame(decompressor);
    decompressor->to_skip = SKIPPABLE_HEADER + number_at(stream_bytes(from) + SKIPPABLE_SIZE_AT, 4);
    decompressor->place = IN_SKIPPABLE;
    return FLOW_MORE;
}

static enum flow skip(struct decompressor *decompressor, enum patience patience)
{
    size_t size = stream_held(decompressor->from);
    if (size > decompressor->to_skip)
        size = (size_t)decompressor->to_skip;
    stream_drop(decompressor->from, size);
    decompressor->to_skip -= size;
    if (decompressor->to_skip)
        return need_more(decompressor, patience);
    decompressor->place = BETWEEN_FRAMES;
    return FLOW_MORE;
}

/* When a frame gives its first text, its window is allocated but hardly touched. That is the moment
   to wait for memory. */
static void count_text(struct decompressor *decompressor, size_t size)
{
    const struct decoder *decoder = &decompressor->decoder;
    struct allowance *allowance = &decompressor->allowance;
    if (size && !decompressor->frame_text && decoder->codec->memory) {
        size_t window = decoder->codec->memory(decoder->state);
        if (window > allowance->window)
            allowance_take_window(allowance, window, !decompressor->small && !allowance->threads);
    }
    allowance_note_work(allowance);
    decompressor->frame_text += size;
}

static enum flow decode(struct decompressor *decompressor, struct room *room,
                        enum patience patience)
{
    struct stream *from = decompressor->from;
    /* Keep the codec's threads supplied, without waiting for them to run out of input. */
    if (decompressor->allowance.threads && !stream_held(from))
        (void)stream_hold_more(from, STREAM_GULP, WAIT_NEVER);
    struct codec_buffers buffers = {
        {from->buffer + from->start, stream_held(from)}, *room, from->after != FLOW_MORE};
    if (decompressor->to_discard && decompressor->to_discard < room->size)
        buffers.out.size = (size_t)decompressor->to_discard;
    enum codec_result result = decoder_step(&decompressor->decoder, &buffers);
    size_t taken = stream_held(from) - buffers.in.size, made = (size_t)(buffers.out.at - room->at);
    if (decompressor->copy &&
        room_copy(&decompressor->copy_room, stream_bytes(from), taken) < taken)
        drop_copy(decompressor);
    stream_drop(from, taken);
    count_text(decompressor, made);
    if (decompressor->to_discard)
        decompressor->to_discard -= made;
    else
        room_use(room, made);
    if (result == CODEC_NO_MEMORY && decompressor->copy)
        return retry_without_threads(decompressor);
    if (result == CODEC_STARVED && buffers.last)
        return need_more(decompressor, patience);
    if (result == CODEC_STARVED)
        return stream_hold_more(from, STREAM_GULP, patience) == FLOW_QUIET ? FLOW_QUIET : FLOW_MORE;
    if (result == CODEC_FRAME_END)
        stop_threads(decompressor);
    else if (result != CODEC_OK)
        return codec_fail(&decompressor->stream, decompressor->format, result);
    return FLOW_MORE;
}

static enum flow decode_in_pool(struct decompressor *decompressor, struct room *room,
                                enum patience patience)
{
    enum flow flow =
        decoder_pool_produce(decompressor->pool, &decompressor->stream, room, patience);
    if (flow != FLOW_END)
        return flow;
    stop_threads(decompressor);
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
        if (decompressor->place == IN_FRAME)
            flow = decode(decompressor, room, patience);
        else if (decompressor->place == IN_POOL)
            flow = decode_in_pool(decompressor, room, patience);
        else if (decompressor->place == IN_SKIPPABLE)
            flow = skip(decompressor, patience);
        else
            flow = find_frame(decompressor, patience);
    }
    if (flow == FLOW_END || flow == FLOW_FAILED)
        decompressor_stop(decompressor);
    return flow;
}

void decompressor_start(struct decompressor *decompressor, struct stream *from,
                        const struct source_options *options, bool small)
{
    decompressor->from = from;
    decompressor->options = options;
    decompressor->small = small && !options->tuning->eager;
    decompressor->place = BETWEEN_FRAMES;
    decompressor->pool_delay = 1;
    decompressor->to_discard = 0;
    decompressor->threads_failed = false;
    stream_start(&decompressor->stream, produce, 1);
}

void decompressor_stop(struct decompressor *decompressor)
{
    stop_threads(decompressor);
    if (decompressor->allowance.window > LARGEST_KEPT_WINDOW)
        unload(decompressor);
    allowance_return_window(&decompressor->allowance);
}

void decompressor_release(struct decompressor *decompressor)
{
    decompressor_stop(decompressor);
    unload(decompressor);
    stream_release(&decompressor->stream);
}
