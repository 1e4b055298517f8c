#include "input/reader.h"

#include <stdlib.h>
#include <unistd.h>

#include "input/filling.h"

enum {
    MOST_TAILS = 1 << 22,
    DEFAULT_WINDOW = 256 << 10,
    GNU_WINDOW = 96 << 10, /* GNU grep finds an input binary from the read that brings a NUL */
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

void reader_close(struct reader *reader)
{
    mapping_close(reader->mapping);
    free(reader->tails);
    reader->mapping = NULL;
    reader->tails = NULL;
}

void reader_free(struct reader *reader)
{
    reader_close(reader);
    source_free(reader->source);
    lines_free(&reader->rest);
}

/* A sparse file must hold NULs, so GNU grep takes it for binary from the start. */
static bool is_sparse(const struct reader *reader)
{
    off_t hole = lseek(reader->fd, (off_t)(reader->start + GNU_WINDOW), SEEK_HOLE);
    return hole >= 0 && (uint64_t)hole < reader->start + reader->size;
}

bool reader_open(struct reader *reader, int fd, const struct stat *status, uint64_t offset,
                 struct error *error)
{
    const struct reader_options *options = reader->options;
    if (!source_open(reader->source, fd, status, &reader->facts, error))
        return false;
    reader->fd = fd;
    reader->typed = S_ISCHR(status->st_mode) && isatty(fd);
    reader->start = offset + reader->facts.skipped;
    reader->size = 0;
    if (S_ISREG(status->st_mode) && (uint64_t)status->st_size > reader->start)
        reader->size = (uint64_t)status->st_size - reader->start;
    /* A small file is read as a stream, which also serves those in /proc that only claim to be. */
    reader->windowed = reader->facts.verbatim && reader->size > reader->window;
    reader_close(reader);
    if (reader->windowed) {
        reader->mapping = mapping_open(fd, reader->start + reader->size, &options->tuning);
        /* Without them, a long line is only slower. */
        if (reader->size / reader->window <= MOST_TAILS)
            reader->tails = calloc((size_t)(reader->size / reader->window), sizeof *reader->tails);
    }
    bool gnu_rule = follows_gnu_binary_rule(options) && options->terminator;
    if (gnu_rule && reader->windowed)
        reader->facts.binary = is_sparse(reader);
    reader->facts.binary &= !options->as_text;
    reader->nul_ends_line = gnu_rule || reader->facts.binary;
    reader->skips_holes = !options->source.raw && options->terminator && !reader->nul_ends_line;
    reader->position = reader->consumed = 0;
    lines_clear(&reader->rest, 0);
    return true;
}
