/* Reads an input from front to back, and knows when not to wait for more. */
#include <poll.h>

#include "base/clock.h"
#include "input/batch/batch.h"

enum { GRACE_MILLISECONDS = 50 };

/* Under GNU's rule, what is binary depends on what one window holds. So a slow writer gets a moment
   to fill the window, and the answer does not depend on timing. `*deadline` starts as 0. */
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

/* A small file needs no room for a whole window. Asking for one byte more shows its end. */
static size_t read_size(const struct reader *reader, uint64_t end)
{
    size_t size = reader->window - (size_t)(end % reader->window);
    bool ends = reader->facts.verbatim && reader->size && end <= reader->size &&
                reader->size - end < size && !reader->options->source.growing;
    return ends ? (size_t)(reader->size - end) + 1 : size;
}

void reader_begin_batch(struct reader *reader, struct batch *batch)
{
    const struct lines *rest = &reader->rest;
    size_t room = rest->size + read_size(reader, reader->position) + 1;
    if (batch_begin(reader, batch, reader->position - rest->size, room) &&
        !lines_append(&batch->lines, rest, (struct span){0, rest->size}))
        fault_no_memory(&batch->fault);
    batch->end = reader->position;
}

/* Passes over a hole after a batch that ends in NULs which nobody needs. */
static bool skip_hole(const struct reader *reader, struct batch *batch)
{
    uint64_t skipped = source_skip_zeros(reader->source);
    batch->end += skipped;
    return !skipped || lines_add_gap(&batch->lines, batch->lines.size, batch->end) ||
           fault_no_memory(&batch->fault);
}

/* False if it got nothing. */
static bool read_more(struct reader *reader, struct batch *batch)
{
    size_t size = read_size(reader, batch->end);
    if (!batch_make_room(batch, size))
        return false;
    uint8_t *fresh = batch->lines.text + batch->lines.size;
    if (!source_read(reader->source, fresh, size, &batch->fetched, &batch->fault.error)) {
        batch->fault.kind = FAULT_READ;
        batch->fault.unsupported = source_unsupported(reader->source);
        return false;
    }
    if (!batch->fetched) {
        batch->last = source_ended(reader->source);
        batch->paused = !batch->last;
        return false;
    }
    /* A followed file may have been too short for detection when it was opened. */
    if (reader->options->source.growing && !batch->end) {
        reader_adopt_facts(reader);
        batch->binary = reader->binary;
        batch->lines.offset = batch->end = reader->position;
    }
    bool ends_in_nul = !fresh[batch->fetched - 1];
    struct text_flags flags = reader->options->scan->text_flags(fresh, batch->fetched);
    if (!batch_take(reader, batch, flags))
        return false;
    reader->last_nul = flags.has_nul ? batch->end : reader->last_nul;
    bool in_hole = ends_in_nul && batch->lines.size == batch->whole &&
                   (reader->rules.padding.nuls || reader->skips_empty_lines);
    return !in_hole || skip_hole(reader, batch);
}

bool reader_fill_batch(struct reader *reader, struct batch *batch, bool patient, size_t bound)
{
    size_t long_size = LONG_LINE_WINDOWS * reader->window;
    uint64_t impatient_end = batch->end + long_size;
    uint64_t deadline = 0;
    while (!batch->fault.kind) {
        if ((batch->whole || !patient) && !reader->options->source.growing)
            batch->paused = has_gone_quiet(reader, &deadline);
        if (!batch->whole && !patient)
            batch->paused |= batch->end >= impatient_end || batch->lines.size > long_size;
        if (!batch->paused && !batch->whole && batch->lines.size > bound)
            return true;
        if (batch->paused || !read_more(reader, batch) ||
            (batch->whole && batch->end % reader->window == 0))
            break;
    }
    return false;
}

static bool hands_back(const struct reader *reader, const struct batch *batch)
{
    uint64_t far = reader->hands_back_after;
    return far && reader->facts.verbatim && batch->whole && !batch->last && !batch->fault.kind &&
           batch->end > reader->last_nul + far && batch->end + far < reader->size;
}

void reader_end_batch(struct reader *reader, struct batch *batch)
{
    struct lines *rest = &reader->rest;
    batch->ends_pass = hands_back(reader, batch);
    if (batch->ends_pass) {
        batch->end = lines_offset(&batch->lines, batch->whole - 1) + 1;
        tuning_note(&reader->options->tuning, FAST_REWINDOW);
    }
    lines_clear(rest, batch->end);
    if (!batch->last && !batch->fault.kind && !batch->ends_pass) {
        if (!lines_append(rest, &batch->lines, (struct span){batch->whole, batch->lines.size}))
            fault_no_memory(&batch->fault);
        else if (rest->size && !rest->ascii)
            rest->ascii = reader->options->scan->text_flags(rest->text, rest->size).ascii;
    }
    reader->position = batch->end;
    batch->consumed = source_consumed(reader->source) - reader->consumed;
    reader->consumed += batch->consumed;
}
