/* Reads the windows of a plain file, each without regard to the others. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "input/filling.h"

enum { LEAST_REACH = 512 };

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
        whole = reader_whole_size(reader, batch->lines.text, got);
    }
    batch->last = false;
    batch->end = offset;
    lines_clear(&batch->lines, offset);
    return batch_make_aligned_room(reader, batch, offset, 0);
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
        size_t size = filling_left_in_window(filling);
        size_t got;
        struct survey survey;
        if (!filling_bound_long_line(filling) || !batch_make_room(batch, size) ||
            !fetch(filling->reader, batch->end, size, batch, &got, &survey) ||
            !filling_absorb(filling, got, survey))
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
    if (!batch_make_aligned_room(reader, batch, start - behind, reach + reader->window) ||
        !fetch(reader, start - behind, behind + reader->window, batch, &got, &survey))
        return;
    batch->last = got < behind + reader->window;
    if (got < behind)
        return;
    batch->end = start - behind + got;
    size_t skip = reader_whole_size(reader, lines->text, behind);
    if (skip || start == behind) {
        size_t ample = 2 * (behind - skip);
        batch->reach = ample > reach ? ample : reach - reach / 16;
        lines->text += skip;
        lines->offset = batch->end = start - behind + skip;
        if (survey.has_nul) /* perhaps only in what is skipped */
            survey = reader->options->scan->survey(lines->text, got - skip);
        if (filling_absorb(filling, got - skip, survey) && read_on)
            read_to_line_end(filling);
    } else if (read_on || batch->last || reader_whole_size(reader, lines->text, got)) {
        batch->reach = 4 * reach;
        if (find_line_start(filling, start - behind))
            read_to_line_end(filling);
    }
}

void reader_read_window(const struct reader *reader, uint64_t index, bool read_on,
                        const struct spill *spill, struct batch *batch)
{
    uint64_t start = index * reader->window;
    struct filling filling = filling_begin(reader, spill, batch, start);
    fill_window(&filling, start, read_on);
    batch->consumed = batch->end > start ? batch->end - start : 0;
    filling_end(&filling);
}
