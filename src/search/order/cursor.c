#include "search/order/cursor.h"

#include <stdlib.h>

#include "search/order/step.h"

void cursor_start(struct cursor *cursor, uint64_t limit)
{
    cursor->limit = limit;
    cursor->selected_before = cursor->selected;
    cursor->line_count = cursor->end = cursor->lines_end = 0;
    cursor->first_nul = NO_NUL;
    cursor->time = cursor->latest = INSTANT_NONE;
    cursor->has_lines = cursor->has_printed = cursor->binary = cursor->binary_matched =
        cursor->mid_line = false;
    cursor->finished = cursor->ends_pass = cursor->continued = cursor->past_until = false;
    cursor->record.begun = cursor->record.waits = cursor->in_last_line = false;
    context_reset(&cursor->context);
}

void cursor_free(struct cursor *cursor)
{
    tail_clear(&cursor->tail);
    context_free(&cursor->context);
    free(cursor->record.verdicts.items);
    free(cursor->record.marks.items);
    lines_free(&cursor->record.text);
}

/* Once a part of a cut line has matched, each later part is selected too, and takes over the count.
 * So the line counts once, and -m stops only at its end. */
static void carry_selection(struct cursor *cursor, const struct reader_options *reader,
                            struct chunk *chunk)
{
    struct selection *selection = &chunk->selection;
    size_t end = reader->scan->line_end(chunk->batch.lines.text, 0, reader->terminator);
    selection->count += !bits_test(selection->marks.bits.items, end);
    bits_set(selection->marks.bits.items, end);
    selection->marks.blank = 0;
    cursor->selected--;
}

/* Units before the batch's first stamp take the last stamp of the batches before. */
static void carry_time(const struct step *step)
{
    struct cursor *cursor = step->cursor;
    struct chunk *chunk = step->chunk;
    struct selection *selection = &chunk->selection;
    const struct stamps_seen *seen = &selection->times.seen;
    size_t end = seen->untimed_end;
    if (selection->count && end && !time_range_holds(chunk->frame->range, cursor->time)) {
        uint64_t *marks = selection->marks.bits.items;
        selection->count -= step->options->reader.scan->count_bits_between(marks, 0, end);
        bits_clear_before(marks, end);
    }
    duration setback = seen->setback;
    if (cursor->latest > seen->earliest && cursor->latest - seen->earliest > setback)
        setback = cursor->latest - seen->earliest;
    cursor->latest = seen->latest > cursor->latest ? seen->latest : cursor->latest;
    if (step->options->time.sorted && setback > step->options->time.slack &&
        !chunk->batch.fault.kind) {
        chunk->batch.fault.kind = FAULT_LIMIT;
        chunk->batch.last = true;
        time_error_unsorted(setback, &chunk->batch.fault.error);
    }
}

/* Whether --sorted promises that no further unit can be selected, and none is due as context. */
static bool is_past_until(const struct step *step)
{
    const struct time_options *time = &step->options->time;
    const struct cursor *cursor = step->cursor;
    struct time_range range = step->chunk->frame->range;
    return time->sorted && time->has_until && !search_needs(step->options, NEED_END) &&
           cursor->time >= instant_add(range.until, time->slack) && !cursor->context.pending &&
           !(cursor->record.begun && time_range_holds(range, cursor->record.time));
}

static void take_units(const struct step *step)
{
    struct cursor *cursor = step->cursor;
    struct chunk *chunk = step->chunk;
    struct selection *selection = &chunk->selection;
    const struct lines *lines = &chunk->batch.lines;
    bool timed = search_needs(step->options, NEED_STAMPS) && lines->size;
    if (cursor->mid_line && (chunk->joins.continued || cursor->continued) && lines->size)
        carry_selection(cursor, &step->options->reader, chunk);
    if (timed)
        carry_time(step);
    struct passage passage = {
        .early = &chunk->selection.early,
        .known = &chunk->selection.known,
        .lines = lines,
        .place = selection->whole,
        .lines_before = cursor->line_count,
        .marks = selection->marks.bits.items,
        .count = selection->count,
        .unit_ends = selection->has_unit_ends ? selection->unit_ends.items : NULL,
        .time_before = cursor->time,
    };
    if (query_has_records(step->query)) {
        records_take(step, &passage);
    } else {
        step_take_passage(step, &passage, false);
        if (lines->size)
            cursor->mid_line = chunk->joins.cut && bits_test(passage.marks, lines->size - 1);
        cursor_check_limit(cursor);
    }
    if (timed && selection->times.last != INSTANT_NONE)
        cursor->time = selection->times.last;
    cursor->continued &= !lines->size;
    cursor->has_lines |= lines->size > 0;
    cursor->past_until = timed && !chunk->batch.fault.kind && is_past_until(step);
    cursor->finished |= cursor->past_until;
}

/* The hint about a key that is missing goes by the first lines that any input gives. */
static void check_keys(const struct step *step)
{
    struct notices *notices = step->options->notices;
    const struct lines *lines = &step->chunk->batch.lines;
    if (search_needs(step->options, NEED_FIELDS) && lines->size &&
        notice_is_wanted(notices, NOTICE_MISSING_KEY) &&
        !atomic_exchange(&notices->keys_checked, true))
        field_keys_check(&step->presenter->details.scanners->tester, lines_block(lines));
}

void cursor_advance(struct cursor *cursor, struct presenter *presenter, struct chunk *chunk)
{
    const struct step step = {cursor, presenter, presenter->options, presenter->query, chunk};
    struct batch *batch = &chunk->batch;
    uint64_t selected = cursor->selected;
    chunk->passage.lines = NULL;
    check_keys(&step);
    cursor->binary |= batch->binary;
    cursor->first_nul = cursor->first_nul == NO_NUL ? batch->first_nul : cursor->first_nul;
    if (cursor->binary && step.options->skip_binary) {
        cursor->selected = cursor->selected_before;
        cursor->finished = true;
    } else {
        take_units(&step);
    }
    if (step.options->selected_so_far) {
        uint64_t added = cursor->selected - selected;
        cursor->finished |= atomic_fetch_add(step.options->selected_so_far, added) + added >=
                            step.options->min_selected;
    }
    if (batch->ends_pass && !cursor->finished) {
        cursor->ends_pass = true;
        cursor->continued = chunk->joins.continued;
        cursor->resume_at = batch->end;
    }
    if (cursor->selected < cursor->limit)
        cursor->end = batch->end;
    if (chunk_lines_end(chunk)) {
        cursor->lines_end = chunk_lines_end(chunk);
        cursor->in_last_line = batch->lines.unterminated;
    }
    /* With -m 0, GNU grep still reports an input that it cannot begin to read. */
    if (cursor->finished && (cursor->limit || batch->end))
        batch->fault.kind = FAULT_NONE;
    if (batch->fault.line)
        batch->fault.line += cursor->line_count;
    cursor->line_count += chunk->selection.line_count;
    cursor->finished |= batch->last || batch->ends_pass || chunk->piece.fault.kind;
}

void cursor_settle(struct cursor *cursor, struct presenter *presenter, struct chunk *chunk)
{
    records_settle(&(struct step){cursor, presenter, presenter->options, presenter->query, chunk});
    cursor_check_limit(cursor);
}
