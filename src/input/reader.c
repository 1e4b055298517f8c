#include "input/reader.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"

enum {
    DEFAULT_WINDOW = 128 << 10,
    GNU_WINDOW = 96 << 10, /* GNU grep finds an input binary from the read that brings a NUL */
    LONG_LINE_WINDOWS = 32,
    LEAST_REACH = 512,
    CACHE_LINE = 64,
    GRACE_MILLISECONDS = 50,
};

/* A batch while it is read. */
struct filling {
    const struct reader *reader;
    const struct spill *spill;
    struct batch *batch;
    size_t whole; /* bytes of whole lines so far */
};

static bool follows_gnu_binary_rule(const struct reader_options *options)
{
    return options->source.raw && !options->as_text;
}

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
    reader->mapping = NULL;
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
    if (reader->windowed)
        reader->mapping = mapping_open(fd, reader->start + reader->size, &options->tuning);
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

static struct filling begin_batch(const struct reader *reader, const struct spill *spill,
                                  struct batch *batch, uint64_t offset)
{
    lines_clear(&batch->lines, offset);
    batch->binary = reader->facts.binary;
    batch->spilled = batch->paused = batch->last = false;
    batch->fault.kind = FAULT_NONE;
    batch->fault.line = 0;
    batch->end = offset;
    batch->consumed = 0;
    return (struct filling){reader, spill, batch, 0};
}

/* Leaves room for the terminator that the last line may lack. */
static bool make_room(struct batch *batch, size_t size)
{
    return lines_reserve(&batch->lines, size + 1) || fault_no_memory(&batch->fault);
}

/* Makes room for `size` bytes in an empty batch. The kernel copies fastest, on some processors by
   far, when each byte keeps its place in a cache line, so text[0] gets that of `offset`. */
static bool make_aligned_room(const struct reader *reader, struct batch *batch, uint64_t offset,
                              size_t size)
{
    if (!make_room(batch, size + CACHE_LINE))
        return false;
    batch->lines.text += (reader->start + offset - (uintptr_t)batch->lines.text) % CACHE_LINE;
    return true;
}

/* Reads from a plain file until `size` bytes or the end. */
static bool read_at(const struct reader *reader, uint64_t offset, uint8_t *buffer, size_t size,
                    size_t *got, struct fault *fault)
{
    for (*got = 0; *got < size;) {
        ssize_t count =
            pread(reader->fd, buffer + *got, size - *got, (off_t)(reader->start + offset + *got));
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0) {
            fault->kind = FAULT_READ;
            return error_set(&fault->error, "%s", strerror(errno));
        }
        *got += (size_t)count;
        if (!count || offset + *got == reader->size)
            break;
    }
    return true;
}

/* The size of the whole lines in raw `text`. */
static size_t whole_size(const struct reader *reader, const uint8_t *text, size_t size)
{
    const uint8_t *last = memrchr(text, reader->options->terminator, size);
    size_t whole = last ? (size_t)(last - text) + 1 : 0;
    if (reader->nul_ends_line && (last = memrchr(text + whole, 0, size - whole)))
        whole = (size_t)(last - text) + 1;
    return whole;
}

/* Takes in the `size` raw bytes that lie just after the batch's text. */
static bool absorb(struct filling *filling, size_t size, struct survey survey)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    uint8_t terminator = reader->options->terminator;
    size_t from = lines->size;
    uint8_t *fresh = lines->text + from;
    lines->ascii &= survey.ascii;
    lines->size += size;
    batch->end += size;
    if (survey.has_nul && reader->nul_ends_line) {
        batch->binary = true;
        for (size_t i = 0; i < size; i++)
            fresh[i] = fresh[i] ? fresh[i] : terminator;
    }
    if (survey.has_nul && reader->skips_holes && !lines_close_holes(lines, from, terminator))
        return fault_no_memory(&batch->fault);
    size_t whole = whole_size(reader, fresh, lines->size - from);
    if (whole)
        filling->whole = from + whole;
    return true;
}

/* Deals with a batch that so far is one unfinished line. */
static bool bound_long_line(struct filling *filling)
{
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    const struct spill *spill = filling->spill;
    size_t limit = filling->reader->options->max_line_size;
    if (!spill)
        return lines->size <= limit || fault_too_long(&batch->fault, "line", limit);
    if (!batch->spilled && lines->size <= LONG_LINE_WINDOWS * filling->reader->window)
        return true;
    /* The byte that stays shows that what follows is not the start of a line. */
    size_t size = lines->size - 1;
    if (!spill->take(spill->context, !batch->spilled, lines->text, size, &batch->fault.error)) {
        batch->fault.kind = FAULT_FATAL;
        return false;
    }
    batch->spilled = true;
    uint8_t last = lines->text[size];
    lines_clear(lines, batch->end - 1);
    if (!make_aligned_room(filling->reader, batch, lines->offset, 1))
        return false;
    lines->text[lines->size++] = last;
    lines->ascii = last < 0x80;
    return true;
}

/* The limit holds within a window too, or it would depend on the window's size. */
static void stop_at_long_line(struct filling *filling)
{
    const struct reader_options *options = filling->reader->options;
    const uint8_t *text = filling->batch->lines.text;
    size_t limit = options->max_line_size;
    for (size_t at = 0; filling->whole - at > limit;) {
        const uint8_t *last = memrchr(text + at, options->terminator, limit + 1);
        if (!last) {
            filling->whole = at;
            filling->batch->lines.unterminated = false;
            fault_too_long(&filling->batch->fault, "line", limit);
            return;
        }
        at = (size_t)(last - text) + 1;
    }
}

/* Cuts the batch down to whole lines. */
static void end_batch(struct filling *filling)
{
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    bool ran_out = batch->fault.kind == FAULT_READ || (batch->last && !batch->fault.kind);
    if (ran_out && lines->size > filling->whole) {
        lines->text[lines->size++] = filling->reader->options->terminator;
        lines->unterminated = true;
        filling->whole = lines->size;
    }
    if (!filling->spill)
        stop_at_long_line(filling);
    lines->size = filling->whole;
    batch->last |= batch->fault.kind != FAULT_NONE;
}

static size_t left_in_window(const struct filling *filling)
{
    return filling->reader->window - (size_t)(filling->batch->end % filling->reader->window);
}

/* Sets the batch, which is empty, to begin where the line does that began before `offset`. */
static bool find_line_start(struct filling *filling, uint64_t offset)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    for (size_t whole = 0; offset && !whole; offset += whole) {
        size_t size = offset < reader->window ? (size_t)offset : reader->window;
        size_t got;
        offset -= size;
        if (!read_at(reader, offset, batch->lines.text, size, &got, &batch->fault))
            return false;
        whole = whole_size(reader, batch->lines.text, got);
    }
    batch->last = false;
    batch->end = offset;
    lines_clear(&batch->lines, offset);
    return make_aligned_room(reader, batch, offset, 0);
}

/* Reads to just after the batch's text, and surveys, by whichever way is faster for this file. */
static bool fetch(const struct reader *reader, uint64_t offset, size_t size, struct batch *batch,
                  size_t *got, struct survey *survey)
{
    uint8_t *text = batch->lines.text + batch->lines.size;
    struct mapped_read read = mapping_begin(reader->mapping, reader->start + offset, text, size);
    *got = size;
    *survey = (struct survey){.ascii = read.ascii};
    if (!read.copied) {
        if (!read_at(reader, offset, text, size, got, &batch->fault))
            return false;
        *survey = reader->options->scan->survey(text, *got);
    }
    mapping_end(reader->mapping, &read);
    return true;
}

static void read_to_line_end(struct filling *filling)
{
    struct batch *batch = filling->batch;
    while (!batch->last && !filling->whole) {
        size_t size = left_in_window(filling);
        size_t got;
        struct survey survey;
        if (!bound_long_line(filling) || !make_room(batch, size) ||
            !fetch(filling->reader, batch->end, size, batch, &got, &survey) ||
            !absorb(filling, got, survey))
            return;
        batch->last = got < size;
    }
}

/* One read usually brings both the window and the start of its first line. */
static void fill_window(struct filling *filling, uint64_t start, bool read_on)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    size_t reach = batch->reach > LEAST_REACH ? batch->reach : LEAST_REACH;
    reach = reach < reader->window ? reach : reader->window;
    size_t behind = start ? reach : 0;
    size_t got;
    struct survey survey;
    if (!make_aligned_room(reader, batch, start - behind, reach + reader->window) ||
        !fetch(reader, start - behind, behind + reader->window, batch, &got, &survey))
        return;
    batch->last = got < behind + reader->window;
    if (got < behind)
        return;
    batch->end = start - behind + got;
    size_t skip = whole_size(reader, lines->text, behind);
    if (skip || start == behind) {
        size_t ample = 2 * (behind - skip);
        batch->reach = ample > reach ? ample : reach - reach / 16;
        lines->text += skip;
        lines->offset = batch->end = start - behind + skip;
        if (survey.has_nul) /* perhaps only in what is skipped */
            survey = reader->options->scan->survey(lines->text, got - skip);
        if (absorb(filling, got - skip, survey) && read_on)
            read_to_line_end(filling);
    } else if (read_on || batch->last || whole_size(reader, lines->text, got)) {
        batch->reach = 4 * reach;
        if (find_line_start(filling, start - behind))
            read_to_line_end(filling);
    }
}

void reader_read_window(const struct reader *reader, uint64_t index, bool read_on,
                        const struct spill *spill, struct batch *batch)
{
    uint64_t start = index * reader->window;
    struct filling filling = begin_batch(reader, spill, batch, start);
    fill_window(&filling, start, read_on);
    batch->consumed = batch->end > start ? batch->end - start : 0;
    end_batch(&filling);
}

/* Where windows decide what is binary, a writer that is merely slow gets a moment to fill this one,
   so that the answer does not depend on timing. `*deadline` starts as 0. */
static bool has_gone_quiet(const struct reader *reader, uint64_t *deadline)
{
    if (!source_may_wait(reader->source))
        return false;
    if (!follows_gnu_binary_rule(reader->options) || reader->options->prompt)
        return true;
    uint64_t now = clock_milliseconds();
    if (!*deadline)
        *deadline = now + GRACE_MILLISECONDS;
    struct pollfd wanted = {.fd = reader->fd, .events = POLLIN};
    return now >= *deadline || poll(&wanted, 1, (int)(*deadline - now)) <= 0 ||
           source_may_wait(reader->source);
}

static void fill_stream(struct filling *filling, bool patient)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    uint64_t impatient_end = batch->end + (uint64_t)LONG_LINE_WINDOWS * reader->window;
    uint64_t deadline = 0;
    do {
        if (filling->whole || !patient)
            batch->paused = has_gone_quiet(reader, &deadline);
        /* A spill cannot be broken off, so it too is left to a patient call. */
        if (!filling->whole && !patient)
            batch->paused |= batch->end >= impatient_end ||
                             batch->lines.size > LONG_LINE_WINDOWS * reader->window;
        size_t size = left_in_window(filling);
        if (batch->paused || (!filling->whole && !bound_long_line(filling)) ||
            !make_room(batch, size))
            return;
        uint8_t *fresh = batch->lines.text + batch->lines.size;
        size_t got;
        if (!source_read(reader->source, fresh, size, &got, &batch->fault.error)) {
            batch->fault.kind = FAULT_READ;
            return;
        }
        batch->last = !got;
        if (!got || !absorb(filling, got, reader->options->scan->survey(fresh, got)))
            return;
    } while (!filling->whole || batch->end % reader->window);
}

void reader_read_next(struct reader *reader, bool patient, const struct spill *spill,
                      struct batch *batch)
{
    struct lines *lines = &batch->lines;
    struct lines *rest = &reader->rest;
    struct filling filling = begin_batch(reader, spill, batch, reader->position);
    if (make_aligned_room(reader, batch, reader->position - rest->size,
                          rest->size + reader->window) &&
        lines_append(lines, rest, (struct span){0, rest->size}))
        fill_stream(&filling, patient);
    else
        fault_no_memory(&batch->fault);
    lines_clear(rest, batch->end);
    if (!batch->last && !batch->fault.kind) {
        if (!lines_append(rest, lines, (struct span){filling.whole, lines->size}))
            fault_no_memory(&batch->fault);
        else if (!rest->ascii)
            rest->ascii = reader->options->scan->survey(rest->text, rest->size).ascii;
    }
    end_batch(&filling);
    reader->position = batch->end;
    batch->consumed = source_consumed(reader->source) - reader->consumed;
    reader->consumed += batch->consumed;
}
