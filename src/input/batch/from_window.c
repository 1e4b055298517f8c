/* Reads the windows of a regular file, each without regard to the others. */
#include <errno.h>
#include <unistd.h>

#include "base/os/files.h"
#include "base/os/strings.h"
#include "input/batch/batch.h"

enum { LEAST_REACH = 1024 };

/* Reads until `size` bytes, the end or a failure, and returns how many it got. errno is 0 unless it
   failed. */
static size_t read_at(const struct reader *reader, uint64_t offset, uint8_t *to, size_t size)
{
    size_t got = 0;
    while (got < size) {
        ssize_t count =
            pread(reader->fd, to + got, size - got, (off_t)(reader->start + offset + got));
        if (count < 0 && errno != EINTR)
            return got;
        if (!count)
            break;
        got += count > 0 ? (size_t)count : 0;
    }
    errno = 0;
    return got;
}

static bool fail_to_read(struct fault *fault)
{
    fault->kind = FAULT_READ;
    return error_set(&fault->error, "%s", strerror(errno));
}

/* What came before a failure is kept. `beyond` more bytes are only looked at. */
static void fetch(const struct reader *reader, struct batch *batch, size_t size, size_t beyond)
{
    uint8_t *to = batch->lines.text + batch->lines.size;
    size_t got = read_at(reader, batch->end, to, size + beyond);
    batch->fetched = got < size ? got : size;
    batch->ends_pass = errno == ESPIPE;
    batch->last = got < size && !batch->ends_pass;
    if (errno && batch->last)
        fail_to_read(&batch->fault);
    batch->nul_follows = got > size && memchr(to + size, 0, got - size);
}

bool reader_fetch_window(const struct reader *reader, struct batch *batch, uint64_t index,
                         size_t behind, struct text_flags *flags, bool *mapped)
{
    uint64_t start = reader_window_start(reader, index);
    size_t reach = batch->reach > LEAST_REACH ? batch->reach : LEAST_REACH;
    reach = reach < reader->window ? reach : reader->window;
    behind = behind > reach ? behind : reach;
    /* A line of UTF-16 may seem to end before its first NUL. */
    size_t beyond = reader_decodes_nuls(reader) ? SOURCE_NUL_REACH : 0;
    size_t room = behind + reader->window + beyond;
    behind = behind < start - reader->origin ? behind : (size_t)(start - reader->origin);
    size_t size = behind + (size_t)((index + 1) * reader->window - start);
    struct lines *lines = &batch->lines;
    if (!batch_begin(reader, batch, start - behind, room))
        return false;

    if (flags &&
        (*mapped = mapping_copy(reader->mapping, reader->options->scan, reader->start + batch->end,
                                size + beyond, lines->text, flags)))
        batch->fetched = size;
    else
        fetch(reader, batch, size, beyond);
    if (batch->fetched < behind) {
        batch->end = start;
        return false;
    }
    size_t skipped = whole_lines_size(reader, lines->text, behind);
    batch->inside_line = batch->end > reader->origin && !skipped;
    batch->fetched -= skipped;
    lines->text += skipped;
    lines->offset = batch->end += skipped;
    size_t ample = 2 * (behind - skipped);
    batch->reach = ample > reach ? ample : reach - reach / 128;
    return !batch->ends_pass;
}

bool reader_extend(const struct reader *reader, struct batch *batch)
{
    size_t size = batch_left_in_window(reader, batch);
    if (!batch_make_room(batch, size))
        return false;
    fetch(reader, batch, size, 0);
    const uint8_t *fresh = batch->lines.text + batch->lines.size;
    return batch_take(reader, batch, reader->options->scan->text_flags(fresh, batch->fetched)) &&
           !batch->fault.kind;
}

bool reader_first_lines(const struct reader *reader, struct lines *lines)
{
    uint8_t terminator = reader->options->terminator;
    size_t size = reader->facts.first_size;
    if (!lines_reserve(lines, size + SOURCE_FIRST_BLOCK + 1))
        return false;
    if (size)
        memcpy(lines->text, reader->facts.first_block, size);
    else if (reader->size)
        size = read_at(reader, reader->origin, lines->text, SOURCE_FIRST_BLOCK);
    lines->text[size] = terminator;
    lines->size = size + (size && lines->text[size - 1] != terminator);
    return padding_drop(lines, 0, true, reader->rules.padding, terminator, reader->options->scan);
}

bool reader_sample(const struct reader *reader, uint64_t offset, size_t size, struct lines *lines)
{
    uint8_t terminator = reader->options->terminator;
    lines_clear(lines, offset);
    if (!lines_reserve(lines, size))
        return false;
    size_t got = read_at(reader, offset, lines->text, size);
    if (errno || (reader_decodes_nuls(reader) && memchr(lines->text, 0, got)))
        return false;
    const uint8_t *first = memchr(lines->text, terminator, got);
    const uint8_t *last = memrchr(lines->text, terminator, got);
    lines->ascii = false;
    lines->size = first ? (size_t)(last - lines->text) + 1 : 0;
    lines_drop(lines, first ? (size_t)(first - lines->text) + 1 : 0);
    return true;
}

bool reader_read_again(const struct reader *reader, uint64_t offset, uint8_t *to, size_t size,
                       struct fault *fault)
{
    size_t got = read_at(reader, offset, to, size);
    if (errno)
        return fail_to_read(fault);
    if (got == size && !memchr(to, reader->options->terminator, size))
        return true;
    fault->kind = FAULT_READ;
    return error_set(&fault->error, "the file changed while a long line of it was printed");
}

bool reader_window_needs_stream(const struct reader *reader, const struct batch *batch,
                                struct text_flags flags)
{
    if (!flags.has_nul || reader_decodes_nuls(reader))
        return flags.has_nul || batch->nul_follows;
    off_t here = (off_t)(reader->start + batch->end + batch->fetched);
    if (!reader->skips_empty_lines || batch->last)
        return false;
    off_t data = file_seek_next(reader->fd, here, false);
    return data < 0 ? errno == ENXIO : data > here + (off_t)reader->window;
}
