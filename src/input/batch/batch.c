#include "input/batch/batch.h"

#include "base/os/strings.h"

bool batch_make_room(struct batch *batch, size_t size)
{
    return lines_reserve(&batch->lines, size + 1) || fault_no_memory(&batch->fault);
}

/* The kernel copies fastest when source and target have the same place in a cache line, on some
   processors by far. So text[0] is aligned like `offset` in the file. */
bool batch_begin(const struct reader *reader, struct batch *batch, uint64_t offset, size_t size)
{
    lines_clear(&batch->lines, offset);
    batch->binary = reader->binary;
    batch->paused = batch->last = batch->ends_pass = batch->altered = batch->inside_line = false;
    batch->nul_follows = false;
    fault_clear(&batch->fault);
    batch->end = offset;
    batch->first_nul = NO_NUL;
    batch->consumed = batch->whole = batch->fetched = 0;
    if (!batch_make_room(batch, size + (size_t)2 * CACHE_LINE))
        return false;
    batch->lines.text += -(uintptr_t)batch->lines.text % CACHE_LINE;
    batch->lines.text += (reader->start + offset) % CACHE_LINE;
    return true;
}

size_t whole_lines_size(const struct reader *reader, const uint8_t *text, size_t size)
{
    const uint8_t *last = memrchr(text, reader->options->terminator, size);
    size_t whole = last ? (size_t)(last - text) + 1 : 0;
    if (reader->rules.nul_ends_line && (last = memrchr(text + whole, 0, size - whole)))
        whole = (size_t)(last - text) + 1;
    return whole;
}

static void take_nuls(const struct reader *reader, struct batch *batch, size_t from)
{
    uint8_t *text = batch->lines.text + from;
    size_t size = batch->lines.size - from;
    if (batch->first_nul == NO_NUL)
        batch->first_nul = lines_offset(&batch->lines, from + strnlen((char *)text, size));
    if (reader->rules.nul_ends_line)
        nuls_to_terminators(text, size, reader->options->terminator);
    batch->binary = batch->altered = true;
}

/* Under `ignores_boms`, BOMs are still dropped if NULs may follow them, in this read or the next,
   and if they could push a line over the size limit. */
static bool must_drop_boms(const struct reader *reader, const struct lines *lines, size_t from,
                           struct text_flags flags)
{
    if (!reader->options->ignores_boms || flags.has_nul ||
        lines->size > reader->options->max_line_size)
        return true;
    tuning_note(&reader->options->tuning, FAST_BOMS);
    size_t last = from + whole_lines_size(reader, lines->text + from, lines->size - from);
    return padding_size(lines->text + last, lines->size - last, reader->rules.padding);
}

bool batch_take(const struct reader *reader, struct batch *batch, struct text_flags flags)
{
    struct lines *lines = &batch->lines;
    size_t from = lines->size;
    lines->size += batch->fetched;
    batch->end += batch->fetched;
    batch->fetched = 0;
    lines->ascii &= flags.ascii;
    if (flags.has_nul && reader->rules.nul_is_binary)
        take_nuls(reader, batch, from);

    /* A BOM may be split between two reads. */
    bool has_start = batch->whole || !batch->inside_line;
    bool may_be_torn = has_start && from > batch->whole && from - batch->whole < 3 && !lines->ascii;
    from = may_be_torn ? batch->whole : from;
    struct padding padding = reader->rules.padding;
    if (!may_be_torn) {
        padding.nuls &= flags.has_nul;
        padding.boms &= flags.may_have_mark && must_drop_boms(reader, lines, from, flags);
    }
    size_t size = lines->size;
    bool starts_line = has_start && from == batch->whole;
    if ((padding.nuls || padding.boms) &&
        !padding_drop(lines, from, starts_line, padding, reader->options->terminator,
                      reader->options->scan))
        return fault_no_memory(&batch->fault);

    batch->altered |= lines->size < size;
    size_t whole = whole_lines_size(reader, lines->text + from, lines->size - from);
    if (whole)
        batch->whole = from + whole;
    return true;
}

size_t batch_first_line_size(const struct reader *reader, const struct batch *batch)
{
    const struct reader_options *options = reader->options;
    return batch->whole ? options->scan->line_end(batch->lines.text, 0, options->terminator)
                        : batch->lines.size;
}

/* The limit holds within a window too, or it would depend on the window's size. */
static void stop_at_long_line(const struct reader_options *options, struct batch *batch)
{
    const uint8_t *text = batch->lines.text;
    size_t limit = options->max_line_size;
    for (size_t at = 0; batch->whole - at > limit;) {
        const uint8_t *last = memrchr(text + at, options->terminator, limit + 1);
        if (!last) {
            batch->whole = at;
            batch->lines.unterminated = false;
            fault_too_long(&batch->fault, "line", limit);
            return;
        }
        at = (size_t)(last - text) + 1;
    }
}

void batch_finish(const struct reader *reader, struct batch *batch, bool limited)
{
    struct lines *lines = &batch->lines;
    bool ran_out = batch->fault.kind ? batch->fault.kind == FAULT_READ && !reader->holds_cut_line
                                     : batch->last && !reader->holds_last_line;
    if (ran_out && lines->size > batch->whole) {
        lines->text[lines->size++] = reader->options->terminator;
        lines->unterminated = batch->altered = true;
        batch->whole = lines->size;
    }
    if (limited)
        stop_at_long_line(reader->options, batch);
    lines->size = batch->whole;
    batch->last |= batch->fault.kind != FAULT_NONE;
}
