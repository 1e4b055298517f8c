#include "input/archive/unpack.h"

#include <stdlib.h>
#include <string.h>

#include "input/archive/archive.h"
#include "input/archive/printable.h"
#include "input/compress/decompress.h"

enum {
    SMALL_FILE = 32 << 10, /* up to this size, copying a file costs less than reading it in two */
    SMALL_PACKING = 128 << 10,
    LONGEST_NAME = 4 << 10,
};

struct level {
    bool is_archive;
    struct decompressor decompressor;
    struct archive_reader archive;
};

struct levels {
    struct level at[UNPACK_MOST_LEVELS];
    char name[UNPACK_MOST_LEVELS * (LONGEST_NAME + 2) + 1];
};

/* Reproducible builds date every member 1970, or 1980-01-01, which is the earliest date of a zip
   file and is read in some local zone. */
static bool is_placeholder_date(time_t modified)
{
    enum { DAY = 24 * 60 * 60, YEAR_1971 = 365 * DAY, YEAR_1980 = 3652 * DAY };
    return modified < YEAR_1971 ||
           (modified >= YEAR_1980 - 2 * DAY && modified < YEAR_1980 + 2 * DAY);
}

/* Names the member, from the archives that it lies in. */
static void describe(struct unpacker *unpacker)
{
    char *name = unpacker->levels->name, *end = name;
    unpacker->modified = unpacker->file_modified;
    for (size_t i = 0; i < unpacker->depth; i++) {
        const struct level *level = &unpacker->levels->at[i];
        if (!level->is_archive || !level->archive.name)
            continue;
        *end++ = '{';
        end += printable_copy(end, LONGEST_NAME, level->archive.name, strlen(level->archive.name));
        *end++ = '}';
        if (!is_placeholder_date(level->archive.modified))
            unpacker->modified = level->archive.modified;
    }
    *end = '\0';
    unpacker->name = end == name ? NULL : name;
}

/* What the innermost file, which is the descriptor or a member, says of its size. */
static uint64_t stated_size(const struct unpacker *unpacker)
{
    for (size_t i = unpacker->depth; i--;)
        if (unpacker->levels->at[i].is_archive)
            return unpacker->levels->at[i].archive.size;
    return unpacker->descriptor->size ? unpacker->descriptor->size : UINT64_MAX;
}

static void fail(struct stream *stream, bool too_deep)
{
    stream_drop(stream, stream_held(stream));
    stream->after = stream_no_memory(stream);
    stream->unsupported = too_deep;
    if (too_deep)
        error_set(&stream->error, "is packed more than %d levels deep", UNPACK_MOST_LEVELS);
}

static void add_level(struct unpacker *unpacker, enum format format)
{
    if (!unpacker->levels)
        unpacker->levels = calloc(1, sizeof *unpacker->levels);
    if (!unpacker->levels || unpacker->depth == UNPACK_MOST_LEVELS) {
        fail(unpacker->stream, unpacker->levels);
        return;
    }
    bool small = stated_size(unpacker) < SMALL_PACKING;
    struct level *level = &unpacker->levels->at[unpacker->depth++];
    unpacker->descriptor->growing = false;
    unpacker->zeros = 0;
    level->is_archive = format_is_archive(format);
    if (level->is_archive) {
        archive_reader_start(&level->archive, format, unpacker->stream, unpacker->descriptor);
        unpacker->stream = &level->archive.stream;
        describe(unpacker);
    } else {
        decompressor_start(&level->decompressor, unpacker->stream, unpacker->options, small);
        unpacker->stream = &level->decompressor.stream;
    }
}

/* Reads no more than it takes to tell the format, since a compressed pipe may have text to give
   long before it has a whole first block. False if a growing file has too few bytes yet. */
static bool recognize(struct unpacker *unpacker, enum format *format)
{
    struct stream *stream = unpacker->stream;
    uint8_t terminator = unpacker->options->null_data ? '\0' : '\n';
    bool small = unpacker->depth || unpacker->descriptor->size <= SMALL_FILE;
    if (!stream_held(stream))
        (void)stream_hold_more(stream, small ? SMALL_FILE : SOURCE_FIRST_BLOCK, WAIT_FOREVER);
    if (terminator && stream_pass_zeros(stream, &unpacker->zeros, WAIT_FOREVER) == FLOW_QUIET)
        return false;
    for (;;) {
        struct sample sample = stream_sample(stream, TAR_BLOCK);
        struct recognition found = format_recognize(sample);
        *format = found.partial && !found.probable ? FORMAT_NONE : found.format;
        if (sample.whole || sample.size == TAR_BLOCK ||
            (found.format != FORMAT_NONE && !found.partial))
            return true;
        bool may_settle = !found.partial && memchr(sample.text, terminator, sample.size);
        if (stream_hold_more(stream, STREAM_SIP, may_settle ? WAIT_BRIEFLY : WAIT_FOREVER) ==
            FLOW_QUIET)
            return may_settle;
    }
}

bool unpacker_descend(struct unpacker *unpacker)
{
    for (enum format format; recognize(unpacker, &format); add_level(unpacker, format))
        if (format == FORMAT_NONE)
            return true;
    return false;
}

static void drop_level(struct unpacker *unpacker)
{
    struct level *level = &unpacker->levels->at[--unpacker->depth];
    if (level->is_archive)
        archive_reader_stop(&level->archive);
    else
        decompressor_stop(&level->decompressor);
}

bool unpacker_next(struct unpacker *unpacker)
{
    size_t archives = 0;
    for (size_t i = 0; i < unpacker->depth; i++)
        archives += unpacker->levels->at[i].is_archive;
    for (; archives; drop_level(unpacker)) {
        struct level *level = &unpacker->levels->at[unpacker->depth - 1];
        if (level->is_archive && archive_reader_next(&level->archive)) {
            unpacker->stream = &level->archive.stream;
            unpacker->zeros = 0;
            unpacker->between_members = !level->archive.name;
            describe(unpacker);
            return true;
        }
        archives -= level->is_archive;
    }
    return false;
}

void unpacker_start(struct unpacker *unpacker, const struct source_options *options,
                    struct descriptor *descriptor, time_t modified)
{
    unpacker_stop(unpacker);
    *unpacker = (struct unpacker){.options = options,
                                  .descriptor = descriptor,
                                  .levels = unpacker->levels,
                                  .stream = &descriptor->stream,
                                  .modified = modified,
                                  .file_modified = modified};
}

void unpacker_stop(struct unpacker *unpacker)
{
    while (unpacker->depth)
        drop_level(unpacker);
}

void unpacker_release(struct unpacker *unpacker)
{
    unpacker_stop(unpacker);
    for (size_t i = 0; unpacker->levels && i < UNPACK_MOST_LEVELS; i++) {
        decompressor_release(&unpacker->levels->at[i].decompressor);
        archive_reader_release(&unpacker->levels->at[i].archive);
    }
    free(unpacker->levels);
}
