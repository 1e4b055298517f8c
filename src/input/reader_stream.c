/* Reads an input from front to back, and knows when not to wait for more. */
#include <poll.h>

#include "base/clock.h"
#include "input/filling.h"

enum { GRACE_MILLISECONDS = 50 };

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

/* A small file needs no room for a whole window. A byte more than it has shows that it ends. */
static size_t read_size(const struct filling *filling)
{
    const struct reader *reader = filling->reader;
    uint64_t end = filling->batch->end;
    size_t size = filling_left_in_window(filling);
    bool ends =
        reader->facts.verbatim && reader->size && end <= reader->size && reader->size - end < size;
    return ends ? (size_t)(reader->size - end) + 1 : size;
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
        size_t size = read_size(filling);
        if (batch->paused || (!filling->whole && !filling_bound_long_line(filling)) ||
            !batch_make_room(batch, size))
            return;
        uint8_t *fresh = batch->lines.text + batch->lines.size;
        size_t got;
        if (!source_read(reader->source, fresh, size, &got, &batch->fault.error)) {
            batch->fault.kind = FAULT_READ;
            return;
        }
        batch->last = !got;
        if (!got || !filling_absorb(filling, got, reader->options->scan->text_flags(fresh, got)))
            return;
    } while (!filling->whole || batch->end % reader->window);
}

void reader_read_next(struct reader *reader, bool patient, const struct long_line_help *help,
                      struct batch *batch)
{
    struct lines *lines = &batch->lines;
    struct lines *rest = &reader->rest;
    struct filling filling = filling_begin(reader, help, batch, reader->position);
    if (batch_make_aligned_room(reader, batch, reader->position - rest->size,
                                rest->size + read_size(&filling) + 1) &&
        lines_append(lines, rest, (struct span){0, rest->size}))
        fill_stream(&filling, patient);
    else
        fault_no_memory(&batch->fault);
    lines_clear(rest, batch->end);
    if (!batch->last && !batch->fault.kind) {
        if (!lines_append(rest, lines, (struct span){filling.whole, lines->size}))
            fault_no_memory(&batch->fault);
        else if (!rest->ascii)
            rest->ascii = reader->options->scan->text_flags(rest->text, rest->size).ascii;
    }
    filling_end(&filling);
    reader->position = batch->end;
    batch->consumed = source_consumed(reader->source) - reader->consumed;
    reader->consumed += batch->consumed;
}
