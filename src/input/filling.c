#include "input/filling.h"

#include <string.h>

struct filling filling_begin(const struct reader *reader, const struct long_line_help *help,
                             struct batch *batch, uint64_t offset)
{
    lines_clear(&batch->lines, offset);
    batch->binary = reader->facts.binary;
    batch->spilled = batch->prescanned = batch->paused = batch->last = false;
    batch->continued = batch->cut = false;
    batch->skimmed = CLUE_DOUBT;
    batch->fault.kind = FAULT_NONE;
    batch->fault.line = 0;
    batch->end = offset;
    batch->consumed = 0;
    return (struct filling){
        .reader = reader, .help = help, .batch = batch, .spills = lifts_line_limit(help)};
}

bool batch_make_room(struct batch *batch, size_t size)
{
    return lines_reserve(&batch->lines, size + 1) || fault_no_memory(&batch->fault);
}

bool batch_make_aligned_room(const struct reader *reader, struct batch *batch, uint64_t offset,
                             size_t size)
{
    if (!batch_make_room(batch, size + (size_t)2 * CACHE_LINE))
        return false;
    batch->lines.text += -(uintptr_t)batch->lines.text % CACHE_LINE;
    batch->lines.text += (reader->start + offset) % CACHE_LINE;
    return true;
}

size_t reader_whole_size(const struct reader *reader, const uint8_t *text, size_t size)
{
    const uint8_t *last = memrchr(text, reader->options->terminator, size);
    size_t whole = last ? (size_t)(last - text) + 1 : 0;
    if (reader->nul_ends_line && (last = memrchr(text + whole, 0, size - whole)))
        whole = (size_t)(last - text) + 1;
    return whole;
}

bool filling_absorb(struct filling *filling, size_t size, struct text_flags text_flags)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    uint8_t terminator = reader->options->terminator;
    size_t from = lines->size;
    uint8_t *fresh = lines->text + from;
    lines->ascii &= text_flags.ascii;
    filling->has_nul |= text_flags.has_nul;
    lines->size += size;
    batch->end += size;
    if (text_flags.has_nul && reader->nul_ends_line) {
        batch->binary = true;
        for (size_t i = 0; i < size; i++)
            fresh[i] = fresh[i] ? fresh[i] : terminator;
    }
    if (text_flags.has_nul && reader->skips_holes && !lines_close_holes(lines, from, terminator))
        return fault_no_memory(&batch->fault);
    size_t whole = reader_whole_size(reader, fresh, lines->size - from);
    if (whole)
        filling->whole = from + whole;
    return true;
}

bool filling_start_at(struct filling *filling, uint64_t offset)
{
    struct batch *batch = filling->batch;
    batch->last = false;
    batch->binary = filling->reader->facts.binary;
    batch->end = offset;
    filling->whole = 0;
    lines_clear(&batch->lines, offset);
    return batch_make_aligned_room(filling->reader, batch, offset, 1);
}

void filling_cut(struct filling *filling, size_t size)
{
    struct lines *lines = &filling->batch->lines;
    lines->size -= size;
    lines->text[lines->size++] = filling->reader->options->terminator;
    filling->whole = lines->size;
    filling->cut_off = size;
    filling->batch->cut = true;
}

size_t filling_first_line_size(const struct filling *filling)
{
    const struct reader_options *options = filling->reader->options;
    const struct lines *lines = &filling->batch->lines;
    return filling->whole ? options->scan->line_end(lines->text, 0, options->terminator)
                          : lines->size;
}

bool filling_bound_long_line(struct filling *filling)
{
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    const struct long_line_help *help = filling->help;
    size_t limit = filling->reader->options->max_line_size;
    if (!filling->spills)
        return lines->size <= limit || fault_too_long(&batch->fault, "line", limit);
    if (!batch->spilled && lines->size <= LONG_LINE_WINDOWS * filling->reader->window)
        return true;
    /* The last byte stays in the batch, which so is never empty. */
    size_t size = lines->size - 1;
    if (!help->take(help->context, !batch->spilled, lines->text, size, &batch->fault.error)) {
        batch->fault.kind = FAULT_FATAL;
        return false;
    }
    batch->spilled = true;
    uint8_t last = lines->text[size];
    uint64_t start = lines_offset(lines, 0);
    if (!filling_start_at(filling, batch->end - 1))
        return false;
    lines->text[lines->size++] = last;
    batch->end++;
    lines->ascii = last < 0x80;
    return lines_elide(lines, 0, start) || fault_no_memory(&batch->fault);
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
            filling->batch->lines.unterminated = filling->batch->cut = false;
            fault_too_long(&filling->batch->fault, "line", limit);
            return;
        }
        at = (size_t)(last - text) + 1;
    }
}

void filling_end(struct filling *filling)
{
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    bool ran_out = batch->fault.kind == FAULT_READ || (batch->last && !batch->fault.kind);
    if (ran_out && lines->size > filling->whole) {
        lines->text[lines->size++] = filling->reader->options->terminator;
        lines->unterminated = true;
        batch->prescanned = false;
        filling->whole = lines->size;
    }
    if (!lifts_line_limit(filling->help))
        stop_at_long_line(filling);
    lines->size = filling->whole;
    batch->last |= batch->fault.kind != FAULT_NONE;
}

size_t filling_left_in_window(const struct filling *filling)
{
    return filling->reader->window - (size_t)(filling->batch->end % filling->reader->window);
}
