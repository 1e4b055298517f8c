#include "search/order/step.h"

#include "output/json.h"

void step_stop_for_memory(const struct step *step)
{
    fault_no_memory(&step->chunk->piece.fault);
    step->cursor->finished = true;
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
    if (cursor->binary && (passage->count || step->options->passthru) &&
        search_needs(step->options, NEED_SHOWN_TEXT) && cursor->selected < cursor->limit &&
        !(cursor->tail.keeps && !step->options->tail)) {
        /* Nothing more is shown, but --min-count may need more lines to be counted. */
        cursor->binary_matched = true;
        cursor->finished = cursor->selected + 1 >= step->options->min_selected;
        bool reaches = cursor->limit - cursor->selected <= lines_in_first_run(step, passage);
        cursor->limit = reaches || !cursor->finished ? cursor->limit : cursor->selected + 1;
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

/* Presents what is listed of `lines`, or leaves it to the tail. */
static void pass_on_listing(const struct step *step, const struct lines *lines, uint64_t before)
{
    struct cursor *cursor = step->cursor;
    const struct listing *listing = &step->presenter->listing;
    step->chunk->piece.hid_text |= listing->hid_text;
    if (!cursor->tail.keeps)
        present_listing(step->presenter, lines, before, &step->chunk->piece);
    else if (!tail_keep(&cursor->tail, step->options, lines, before, listing, cursor->member))
        step_stop_for_memory(step);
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
    pass_on_listing(step, history, before);
}

/* Lines that are hidden for an encoding error change which context is due. The cursor must then
 * present the passage itself, to learn the trail. */
static bool may_hide_context(const struct search_options *options, const struct lines *lines)
{
    return options->context && options->hide_invalid && !lines->ascii &&
           !options->reader.scan->is_utf8(lines->text, lines->size);
}

void step_take_passage(const struct step *step, struct passage *passage, bool at_once)
{
    const struct search_options *options = step->options;
    struct cursor *cursor = step->cursor;
    struct piece *piece = &step->chunk->piece;
    if (cursor->finished || passage->place.start == passage->place.end)
        return;
    count_selected(step, passage);
    if (cursor->binary_matched || !search_needs(options, NEED_TEXT))
        return;
    passage->frame = step->chunk->frame;
    if (cursor->tail.keeps && (!options->hide_invalid || passage->lines->ascii))
        tail_thin(passage, options->tail);
    bool passes_all = options->passthru && !cursor->tail.keeps;
    if (options->report == REPORT_JSON && !cursor->tail.keeps && (passage->count || passes_all) &&
        !cursor->has_printed && passage->count == cursor->selected - cursor->selected_before)
        json_begin(piece->label, &piece->text);
    cursor->has_printed = passes_all;
    if (passes_all)
        cursor->context.pending = UINT64_MAX;
    if (options->context)
        present_history(step, passage);
    struct trail trail = passage->trail;
    if (passage->count || trail.pending) {
        if (cursor->tail.keeps) {
            trail = presenter_list(step->presenter, passage);
            pass_on_listing(step, passage->lines, passage->lines_before);
        } else if (at_once || may_hide_context(options, passage->lines)) {
            trail = present_passage(step->presenter, passage, piece);
        } else {
            step->chunk->passage = *passage;
            if (passes_all)
                trail = (struct trail){passage->place.end, UINT64_MAX};
            else if (options->context)
                trail = context_foresee(options, passage);
        }
    }
    if (options->context && !context_leave(&cursor->context, options, passage, trail))
        step_stop_for_memory(step);
}
