#include "input/reader.h"

#include <unistd.h>

#include "base/os/files.h"

enum {
    DEFAULT_WINDOW = 256 << 10,
    GNU_WINDOW = 96 << 10, /* GNU grep finds an input binary from the read that brings a NUL */
    STAT_BLOCK = 512,
};

size_t reader_window_size(const struct reader_options *options)
{
    if (follows_gnu_binary_rule(options))
        return GNU_WINDOW;
    return options->tuning.buffer_size ? options->tuning.buffer_size : DEFAULT_WINDOW;
}

bool reader_init(struct reader *reader, const struct reader_options *options)
{
    *reader = (struct reader){.options = options, .window = reader_window_size(options)};
    reader->source = source_new(&options->source);
    return reader->source;
}

void reader_limit_window(struct reader *reader, size_t size)
{
    if (size < reader->window && !follows_gnu_binary_rule(reader->options))
        reader->window = size;
}

void reader_stop_growing(struct reader *reader, bool truncated)
{
    /* The source may hold the start of a line, which it gives up only at an end. */
    if (truncated)
        (void)lseek(reader->fd, (off_t)1 << 40, SEEK_END);
    source_finish(reader->source);
    reader->holds_last_line = false;
}

void reader_close(struct reader *reader)
{
    mapping_close(reader->mapping);
    reader->mapping = NULL;
    source_close(reader->source);
}

void reader_free(struct reader *reader)
{
    mapping_close(reader->mapping);
    source_free(reader->source);
    lines_free(&reader->rest);
}

static void stand_at(struct reader *reader, uint64_t offset)
{
    reader->origin = reader->position = offset;
    lines_clear(&reader->rest, offset);
}

void reader_adopt_facts(struct reader *reader)
{
    const struct reader_options *options = reader->options;
    reader->binary = reader->facts.binary && !options->as_text;
    reader->rules = line_rules_for(&options->source, reader->binary, options->as_text,
                                   options->keeps_binary_lines);
    stand_at(reader, reader->facts.hole);
}

/* A file with a hole holds NULs, so GNU grep treats it as binary from the start. */
static bool has_late_hole(const struct reader *reader)
{
    off_t hole = file_seek_next(reader->fd, (off_t)(reader->start + GNU_WINDOW), true);
    return hole >= 0 && (uint64_t)hole < reader->start + reader->size;
}

void reader_open(struct reader *reader, int fd, const struct stat *status, uint64_t offset)
{
    const struct reader_options *options = reader->options;
    source_open(reader->source, fd, status, &reader->facts);
    reader_adopt_facts(reader);
    reader->fd = fd;
    reader->consumed = reader->hands_back_after = 0;
    reader->typed = S_ISCHR(status->st_mode) && isatty(fd);
    reader->start = offset + reader->facts.skipped - reader->facts.hole;
    bool has_size = reader->facts.verbatim && S_ISREG(status->st_mode) &&
                    (uint64_t)status->st_size > reader->start + reader->origin;
    reader->size = has_size ? (uint64_t)status->st_size - reader->start : 0;
    /* A small file is read as a stream, and so are files in /proc, which report a wrong size. */
    reader->windowed = reader->size > reader->origin + reader->window && !options->source.growing;
    reader->sparse = reader->windowed && status->st_blocks < status->st_size / STAT_BLOCK / 2;
    reader->skips_empty_lines = reader->holds_last_line = reader->holds_cut_line = false;
    if (!reader->windowed)
        return;
    reader->mapping = mapping_open(fd, reader->start + reader->size, &options->tuning);
    if (follows_gnu_binary_rule(options) && options->terminator)
        reader->binary = has_late_hole(reader);
}

bool reader_next_member(struct reader *reader)
{
    if (!source_next(reader->source, &reader->facts))
        return false;
    reader_adopt_facts(reader);
    return true;
}

bool reader_seek(struct reader *reader, uint64_t offset, bool as_stream, struct fault *fault)
{
    stand_at(reader, offset);
    reader->windowed = !as_stream && !reader->options->source.growing;
    if (reader->windowed)
        return true;
    /* Looking for holes has moved the descriptor. If it cannot seek, pread has failed too, and the
       source is still at the start. */
    uint64_t opened_at = reader->start + reader->facts.hole - reader->facts.skipped;
    if (lseek(reader->fd, (off_t)(opened_at + source_consumed(reader->source)), SEEK_SET) < 0 &&
        offset == reader->facts.hole)
        return true;
    if (source_resume(reader->source, offset - reader->facts.hole, &fault->error)) {
        reader->consumed = source_consumed(reader->source);
        reader->last_nul = offset;
        if (as_stream && reader_decodes_nuls(reader) &&
            tuning_allows(&reader->options->tuning, FAST_REWINDOW))
            reader->hands_back_after += reader->hands_back_after + 4 * reader->window;
        return true;
    }
    fault->kind = FAULT_READ;
    return false;
}

bool reader_jump(struct reader *reader, uint64_t byte, uint64_t offset, bool as_stream,
                 struct fault *fault)
{
    if (reader->facts.verbatim && byte == reader->start + offset && offset >= reader->facts.hole)
        return reader_seek(reader, offset, as_stream && !reader->options->source.growing, fault);
    stand_at(reader, offset);
    reader->windowed = reader->sparse = false;
    reader->size = 0;
    reader->consumed = byte;
    if (source_jump(reader->source, byte, &fault->error))
        return true;
    fault->kind = FAULT_READ;
    return false;
}

bool reader_take_text(struct reader *reader, uint8_t *to, size_t size, size_t *got,
                      struct fault *fault)
{
    if (source_read(reader->source, to, size, got, &fault->error)) {
        stand_at(reader, reader->position + *got);
        return true;
    }
    fault->kind = FAULT_READ;
    fault->unsupported = source_unsupported(reader->source);
    return false;
}

void reader_release(struct reader *reader)
{
    reader_free(reader);
    reader->source = NULL;
    reader->mapping = NULL;
    reader->rest = (struct lines){0};
}

bool reader_renew(struct reader *reader)
{
    return (reader->source = source_new(&reader->options->source));
}
