#include "search/cursor.h"

#include <stdlib.h>

#include "output/json.h"

/* One call of cursor_advance. */
struct step {
    struct cursor *cursor;
    struct presenter *presenter;
    const struct search_options *options;
    const struct query *query;
    struct chunk *chunk;
};

void chunk_free(struct chunk *chunk)
{
    lines_free(&chunk->batch.lines);
    selection_free(&chunk->selection);
    free(chunk->piece.text.bytes);
}

/* The cursor takes no notice of the count of an empty chunk. */
bool chunk_absorb(struct chunk *chunk, const struct chunk *next)
{
    if (!next->selection.only_counts || next->batch.last || chunk->batch.last ||
        next->batch.binary != chunk->batch.binary || next->batch.paused || next->batch.cut ||
        (next->batch.continued && next->batch.lines.size) ||
        (next->selection.count && !chunk->batch.lines.size))
        return false;
    chunk->selection.count += next->selection.count;
    chunk->selection.line_count += next->selection.line_count;
    chunk->batch.end = next->batch.end;
    return true;
}

void cursor_start(struct cursor *cursor, uint64_t limit)
{
    cursor->limit = limit;
    cursor->selected = cursor->line_count = cursor->end = 0;
    cursor->binary = cursor->binary_matched = cursor->mid_line = cursor->finished = false;
    cursor->record.begun = false;
    context_reset(&cursor->context);
}

void cursor_free(struct cursor *cursor)
{
    context_free(&cursor->context);
    free(cursor->record.matches.items);
    free(cursor->record.marks.items);
    lines_free(&cursor->record.text);
}

static void stop_for_memory(const struct step *step)
{
    fault_no_memory(&step->chunk->piece.fault);
    step->cursor->finished = true;
}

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

static void check_limit(struct cursor *cursor)
{
    cursor->finished |=
        cursor->selected == cursor->limit && !cursor->context.pending && !cursor->mid_line;
}

/* GNU grep stops at the first selected line of a binary input, but under -v it takes a run of them
   as one. That shows in where -m leaves standard input. */
static uint64_t lines_in_first_run(const struct step *step, const struct passage *passage)
{
    const struct reader_options *reader = &step->options->reader;
    const struct lines *lines = passage->lines;
    size_t size = passage->place.end - (lines->unterminated && passage->place.end == lines->size);
    size_t end = bits_next(passage->marks, passage->place.start, passage->place.end);
    uint64_t count = 1;
    for (; step->options->invert && end + 1 < size; count++) {
        end = reader->scan->line_end(lines->text, end + 1, reader->terminator);
        if (end >= size || !bits_test(passage->marks, end))
            break;
    }
    return count;
}

/* Counts the passage's selected units, and unmarks those past the limit. */
static void count_selected(const struct step *step, struct passage *passage)
{
    struct cursor *cursor = step->cursor;
    if (cursor->binary && passage->count && report_shows_text(step->options->report) &&
        cursor->selected < cursor->limit) {
        cursor->binary_matched = cursor->finished = true;
        bool reaches = cursor->limit - cursor->selected <= lines_in_first_run(step, passage);
        cursor->limit = reaches ? cursor->limit : cursor->selected + 1;
    }
    uint64_t room = cursor->limit - cursor->selected;
    if (passage->count && passage->count >= room) {
        size_t end = passage->place.start;
        for (uint64_t i = 0; i < room; i++)
            end = bits_next(passage->marks, end, passage->place.end) + 1;
        bits_clear_from(passage->marks, end, passage->place.end);
        passage->count = room;
        if (room)
            cursor->end = lines_offset(passage->lines, end - 1) + 1 -
                          (passage->lines->unterminated && end == passage->lines->size);
    }
    cursor->selected += passage->count;
}

static void present_history(const struct step *step, struct passage *passage)
{
    const struct reader_options *reader = &step->options->reader;
    struct context *context = &step->cursor->context;
    const struct lines *history = &context->history;
    struct listing *listing = &step->presenter->listing;
    context_enter(context, step->options, passage, listing);
    uint64_t before = 0;
    if (listing->units.count)
        before = passage->lines_before +
                 reader->scan->count_byte(passage->lines->text, passage->place.start,
                                          reader->terminator) -
                 reader->scan->count_byte(history->text, history->size, reader->terminator);
    present_listing(step->presenter, history, before, &step->chunk->piece);
}

/* Hidden lines change what context is due, so the trail past them cannot be foreseen. */
static bool may_hide_context(const struct search_options *options, const struct lines *lines)
{
    return options->context && options->hide_invalid && !lines->ascii &&
           !options->reader.scan->is_utf8(lines->text, lines->size);
}

/* Goes over a passage. Unless it is presented `at_once`, it becomes the chunk's passage. */
static void take_passage(const struct step *step, struct passage *passage, bool at_once)
{
    const struct search_options *options = step->options;
    struct cursor *cursor = step->cursor;
    struct piece *piece = &step->chunk->piece;
    if (cursor->finished || passage->place.start == passage->place.end)
        return;
    count_selected(step, passage);
    if (cursor->binary_matched || !report_needs_text(options->report))
        return;
    if (options->report == REPORT_JSON && passage->count && passage->count == cursor->selected)
        json_begin(piece->label, &piece->text);
    if (options->context)
        present_history(step, passage);
    struct trail trail = passage->trail;
    if (passage->count || trail.pending) {
        if (at_once || may_hide_context(options, passage->lines)) {
            trail = present_passage(step->presenter, passage, piece);
        } else {
            step->chunk->passage = *passage;
            if (options->context)
                trail = context_foresee(options, passage);
        }
    }
    if (options->context && !context_leave(&cursor->context, options, passage, trail))
        stop_for_memory(step);
}

/* Takes what there is of the open record as one unit. */
static void take_record(const struct step *step)
{
    struct cursor *cursor = step->cursor;
    struct open_record *record = &cursor->record;
    bool selected = query_accepts(step->query, record->matches.items) != step->options->invert;
    size_t size = record->text.size;
    if (!report_needs_text(step->options->report)) {
        if (selected && cursor->selected < cursor->limit && ++cursor->selected == cursor->limit)
            cursor->end = record->end;
        return;
    }
    if (!bitmap_reset(&record->marks, 2 * size + 128)) {
        stop_for_memory(step);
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
                              .unit_ends = ends};
    take_passage(step, &passage, true);
}

static void close_record(const struct step *step)
{
    struct cursor *cursor = step->cursor;
    if (cursor->record.begun && !cursor->record.settled && !cursor->finished)
        take_record(step);
    cursor->record.begun = false;
    check_limit(cursor);
}

/* Prints more lines of a record that is already settled. */
static void continue_settled(const struct step *step, struct span part)
{
    struct listing *listing = &step->presenter->listing;
    *listing = (struct listing){.units = listing->units};
    listing->units.count = 0;
    listing->failed = !VECTOR_PUSH(&listing->units, (struct unit){part, UNIT_SELECTED});
    present_listing(step->presenter, &step->chunk->batch.lines, step->cursor->line_count,
                    &step->chunk->piece);
    step->cursor->end = step->cursor->record.end;
}

/* Adds `part` of the batch, in which the conditions have these `matches`, to the open record. */
static void extend_record(const struct step *step, struct span part, const bool *matches)
{
    struct open_record *record = &step->cursor->record;
    struct batch *batch = &step->chunk->batch;
    size_t conditions = step->query->conditions;
    if (step->cursor->finished || part.start == part.end)
        return;
    if (!record->begun) {
        if (!VECTOR_RESERVE(&record->matches, conditions)) {
            stop_for_memory(step);
            return;
        }
        memset(record->matches.items, 0, conditions * sizeof(bool));
        lines_clear(&record->text, 0);
        record->lines_before = lines_before(step, part.start);
        record->begun = true;
        record->settled = false;
    }
    for (size_t i = 0; i < conditions; i++)
        record->matches.items[i] |= matches[i];
    record->end = part.end == batch->lines.size && batch->lines.unterminated
                      ? batch->end
                      : lines_offset(&batch->lines, part.end - 1) + 1;
    size_t limit = step->options->reader.max_line_size;
    if (!report_needs_text(step->options->report))
        return;
    if (record->settled) {
        continue_settled(step, part);
    } else if (record->text.size + (part.end - part.start) - 1 > limit) {
        fault_too_long(&batch->fault, "record", limit);
        batch->fault.line = 0;
        batch->last = true;
        record->begun = false;
    } else if (!lines_append(&record->text, &batch->lines, part)) {
        stop_for_memory(step);
    }
}

/* A record that no further line can unselect need not wait for its end: not to stop -l or -q, and
   not to be seen while a live log is quiet. */
static void settle_record(const struct step *step)
{
    const struct search_options *options = step->options;
    const struct query *query = step->query;
    struct cursor *cursor = step->cursor;
    struct open_record *record = &cursor->record;
    if (!record->begun || record->settled || cursor->finished ||
        cursor->selected == cursor->limit || options->invert ||
        query->terms.items[query->conditions - 1].role == ROLE_NOT ||
        !query_accepts(query, record->matches.items))
        return;
    if (report_needs_one_line(options->report)) {
        close_record(step);
    } else if (step->chunk->batch.paused && options->report == REPORT_LINES &&
               !options->style.which && !options->hide_invalid) {
        take_record(step);
        record->settled = true;
    }
}

static void take_records(const struct step *step, struct passage *passage)
{
    const struct batch *batch = &step->chunk->batch;
    const struct selection *selection = &step->chunk->selection;
    size_t size = batch->lines.size;
    bool begun = step->cursor->record.begun || passage->place.start;
    extend_record(step, (struct span){0, passage->place.start}, selection->edges.items);
    if (passage->place.start < size && begun == step->cursor->record.begun) {
        close_record(step);

        /* The chunk's passage comes last in its piece, so nothing may have to follow it. */
        take_passage(step, passage, batch->last || batch->paused);
        check_limit(step->cursor);
        extend_record(step, (struct span){passage->place.end, size},
                      selection->edges.items + step->query->conditions);
    }
    if (batch->last && batch->fault.kind <= FAULT_READ)
        close_record(step);
    settle_record(step);
}

/* A line that was cut is selected anew in each part after the first that matched, and counted only
   in the latest. So -m takes in all of it. */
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

void cursor_advance(struct cursor *cursor, struct presenter *presenter, struct chunk *chunk)
{
    const struct step step = {cursor, presenter, presenter->options, presenter->selector->query,
                              chunk};
    struct batch *batch = &chunk->batch;
    if (cursor->mid_line && batch->continued && batch->lines.size)
        carry_selection(cursor, &step.options->reader, chunk);
    struct passage passage = {
        .lines = &batch->lines,
        .place = chunk->selection.whole,
        .lines_before = cursor->line_count,
        .marks = chunk->selection.marks.bits.items,
        .count = chunk->selection.count,
        .unit_ends =
            selector_maps_units(presenter->selector) ? chunk->selection.unit_ends.items : NULL,
    };
    chunk->passage.lines = NULL;
    cursor->binary |= batch->binary;
    if (cursor->binary && step.options->skip_binary) {
        cursor->selected = 0;
        cursor->finished = true;
    } else if (query_has_records(step.query)) {
        take_records(&step, &passage);
    } else {
        take_passage(&step, &passage, false);
        if (batch->lines.size)
            cursor->mid_line = batch->cut && bits_test(passage.marks, batch->lines.size - 1);
        check_limit(cursor);
    }
    if (cursor->selected < cursor->limit)
        cursor->end = batch->end;
    /* With -m 0, GNU grep still reports an input that it cannot begin to read. */
    if (cursor->finished && (cursor->limit || batch->end))
        batch->fault.kind = FAULT_NONE;
    if (batch->fault.line)
        batch->fault.line += cursor->line_count;
    cursor->line_count += chunk->selection.line_count;
    cursor->finished |= batch->last || chunk->piece.fault.kind;
}
