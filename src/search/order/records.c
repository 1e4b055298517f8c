/* The part of the cursor that joins a record across batches. */
#include "search/order/step.h"

/* The number of lines before offset `at` of the batch, where the report needs it. */
static uint64_t lines_before(const struct step *step, size_t at)
{
    const struct reader_options *reader = &step->options->reader;
    const struct lines *lines = &step->chunk->batch.lines;
    if (!at || !step->chunk->selection.line_count)
        return step->cursor->line_count;
    if (at < lines->size / 2)
        return step->cursor->line_count +
               reader->scan->count_byte(lines->text, at, reader->terminator);
    return step->cursor->line_count + step->chunk->selection.line_count -
           reader->scan->count_byte(lines->text + at, lines->size - at, reader->terminator);
}

static bool is_selected(const struct step *step)
{
    const struct open_record *record = &step->cursor->record;
    const struct plan *plan = &step->options->plan;
    bool passes = true;
    for (size_t i = 0; i < plan->invertible; i++)
        passes &= verdict_holds(record->verdicts.items[i], plan->conditions.items[i].negated);
    return passes != step->options->invert &&
           (!time_has_range(&step->options->time) ||
            time_range_holds(step->chunk->frame->range, record->time));
}

/* Takes what there is of the open record as one unit. */
static void take_record(const struct step *step)
{
    struct cursor *cursor = step->cursor;
    struct open_record *record = &cursor->record;
    bool selected = is_selected(step);
    size_t size = record->text.size;
    if (!search_needs(step->options, NEED_TEXT)) {
        if (selected && cursor->selected < cursor->limit && ++cursor->selected == cursor->limit)
            cursor->end = record->end;
        return;
    }
    if (!bitmap_reset(&record->marks, 2 * size + 128)) {
        step_stop_for_memory(step);
        return;
    }
    uint64_t *marks = record->marks.items;
    uint64_t *ends = marks + bits_words(size);
    bits_set(ends, size - 1);
    if (selected)
        bits_set(marks, size - 1);
    struct passage passage = {.lines = &record->text,
                              .place = {0, size},
                              .lines_before = record->lines_before,
                              .marks = marks,
                              .count = selected,
                              .unit_ends = ends,
                              .time_before = record->time};
    step_take_passage(step, &passage, true);
}

static void close_record(const struct step *step)
{
    struct cursor *cursor = step->cursor;
    if (cursor->record.begun && !cursor->record.settled && !cursor->finished)
        take_record(step);
    cursor->record.begun = false;
    cursor_check_limit(cursor);
}

/* Prints more lines of a record that is already settled. */
static void continue_settled(const struct step *step, struct span part)
{
    struct listing *listing = &step->presenter->listing;
    listing_clear(listing);
    listing->failed =
        !VECTOR_PUSH(&listing->units, (struct unit){part, UNIT_SELECTED, INSTANT_NONE});
    present_listing(step->presenter, &step->chunk->batch.lines, step->cursor->line_count,
                    &step->chunk->piece);
    step->cursor->end = step->cursor->record.end;
}

static instant time_of_line(const struct step *step, size_t start)
{
    const struct reader_options *reader = &step->options->reader;
    if (!search_needs(step->options, NEED_STAMPS))
        return INSTANT_NONE;
    struct block front = lines_block(&step->chunk->batch.lines);
    front.size = reader->scan->line_end(front.text, start, reader->terminator) + 1;
    instant time =
        stamp_last(step->presenter->timekeeper->stamps, &step->chunk->frame->rules, front, NULL);
    return time == INSTANT_NONE ? step->cursor->time : time;
}

/* Adds `part` of the batch, in which the conditions have these `verdicts`, to the open record. */
static void extend_record(const struct step *step, struct span part, const uint8_t *verdicts)
{
    struct open_record *record = &step->cursor->record;
    struct batch *batch = &step->chunk->batch;
    size_t conditions = step->options->plan.invertible;
    if (step->cursor->finished || part.start == part.end)
        return;
    if (!record->begun) {
        if (!VECTOR_RESERVE(&record->verdicts, conditions)) {
            step_stop_for_memory(step);
            return;
        }
        memset(record->verdicts.items, VERDICT_MISSING, conditions);
        lines_clear(&record->text, 0);
        record->lines_before = lines_before(step, part.start);
        record->start = lines_offset(&batch->lines, part.start);
        record->begun = true;
        record->settled = false;
        record->time = time_of_line(step, part.start);
    }
    for (size_t i = 0; i < conditions; i++)
        if (record->verdicts.items[i] == VERDICT_MISSING)
            record->verdicts.items[i] = verdicts[i];
    record->end = part.end == batch->lines.size && batch->lines.unterminated
                      ? batch->end
                      : lines_offset(&batch->lines, part.end - 1) + 1;
    size_t limit = step->options->reader.max_line_size;
    if (!search_needs(step->options, NEED_TEXT))
        return;
    if (record->settled) {
        if (!record->muted)
            continue_settled(step, part);
    } else if (record->text.size + (part.end - part.start) - 1 > limit) {
        fault_too_long(&batch->fault, "record", limit);
        batch->fault.line = 0;
        batch->last = true;
        record->begun = false;
    } else if (!lines_append(&record->text, &batch->lines, part)) {
        step_stop_for_memory(step);
    }
}

void records_settle(const struct step *step)
{
    struct cursor *cursor = step->cursor;
    if (!cursor_has_unsettled_record(cursor) || cursor->finished ||
        cursor->selected == cursor->limit || !is_selected(step))
        return;
    take_record(step);
    cursor->record.settled = true;
    cursor->record.muted =
        (cursor->tail.keeps && !step->options->tail) || step->options->report == REPORT_FIELDS;
}

/* A record that no further line can unselect need not wait for its end: not to stop -l or -q, and
   not to be seen while a pipe is quiet. */
static void settle_early(const struct step *step)
{
    if (search_may(step->options, SHORTCUT_DECIDE_OPEN_RECORD)) {
        records_settle(step);
        cursor_check_limit(step->cursor);
    } else if (step->chunk->batch.paused && search_may(step->options, SHORTCUT_PRINT_OPEN_RECORD)) {
        records_settle(step);
    }
}

/* For the warning about a --record-start that matches no line. */
static void note_starts(const struct step *step)
{
    struct cursor *cursor = step->cursor;
    const struct chunk *chunk = step->chunk;
    const struct lines *lines = &chunk->batch.lines;
    const struct reader_options *reader = &step->options->reader;
    cursor->has_record_start |= chunk->selection.whole.start < lines->size;
    if (!cursor->has_record_start && cursor->lines_without_start < 2 && lines->size &&
        !cursor->binary)
        cursor->lines_without_start +=
            reader->scan->count_byte(lines->text, lines->size, reader->terminator) -
            chunk->joins.cut;
}

void records_take(const struct step *step, struct passage *passage)
{
    const struct batch *batch = &step->chunk->batch;
    const struct selection *selection = &step->chunk->selection;
    size_t size = batch->lines.size;
    bool begun = step->cursor->record.begun || passage->place.start;
    note_starts(step);
    extend_record(step, (struct span){0, passage->place.start}, selection->edges.items);
    if (passage->place.start < size && begun == step->cursor->record.begun) {
        close_record(step);

        /* The chunk's passage comes last in its piece, so nothing may have to follow it. */
        step_take_passage(step, passage, batch->last || batch->paused);
        cursor_check_limit(step->cursor);
        extend_record(step, (struct span){passage->place.end, size},
                      selection->edges.items + step->options->plan.invertible);
    }
    if (batch->last && batch->fault.kind <= FAULT_READ && !step->cursor->record.waits)
        close_record(step);
    settle_early(step);
}
