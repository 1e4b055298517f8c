#include "search/run/passes.h"

#include "search/run/logs/chain.h"
#include "search/run/skip.h"

/* Cuts the listing of a tail's `text` after the units that -m allows, and their context. */
static void limit_tail(struct input *input, struct presenter *presenter, const struct lines *text)
{
    struct cursor *cursor = &input->state->cursor;
    struct listing *listing = &presenter->listing;
    uint64_t *shown = &input->outcome.stats.matched_lines;
    for (size_t i = 0; i < listing->units.count; i++) {
        struct unit *unit = &listing->units.items[i];
        if (*shown < cursor->limit) {
            if (unit->role == UNIT_SELECTED && ++*shown == cursor->limit) {
                cursor->end = lines_offset(text, unit->place.end - 1) + 1;
                cursor->context.pending = presenter->options->after;
            }
        } else if (cursor->context.pending && unit->role != UNIT_SEPARATOR) {
            unit->role = UNIT_CONTEXT;
            cursor->context.pending--;
        } else {
            listing->units.count = listing->lines_before.count = i;
            cursor->context.pending = 0;
        }
    }
}

static void present_tail(struct input *input, struct presenter *presenter, struct piece *piece)
{
    const struct search_options *options = presenter->options;
    struct cursor *cursor = &input->state->cursor;
    struct json_stats *stats = &input->outcome.stats;
    bool is_json = options->report == REPORT_JSON;
    struct label label = input->member_label;
    struct tail *tail = &cursor->tail;
    cursor->selected = cursor->selected < options->tail ? cursor->selected : options->tail;
    cursor->selected_before = stats->matched_lines = input->outcome.before.matched_lines = 0;
    cursor->context.adjacent &= options->tail > 0;
    cursor->context.pending = options->tail ? cursor->context.pending : 0;
    cursor->limit = input->state->limit;
    cursor->selected = cursor->selected < cursor->limit ? cursor->selected : cursor->limit;
    tail->keeps = false;
    /* Without the rest of the input, the lines that were kept are not its last. */
    if (input->outcome.fault.kind == FAULT_FATAL && !input->outcome.fault.line)
        tail_clear(tail);
    (void)tail_trim(tail, options);
    piece->label = &label;
    for (bool begun = false; tail->first && !piece->fault.kind; tail_drop_first(tail)) {
        const struct tail_block *block = tail->first;
        const struct listing *listing = &presenter->listing;
        tail_list_first(tail, options, &presenter->listing);
        limit_tail(input, presenter, &block->text);
        label.name = *block->member ? block->member : label.name;
        label.size = strlen(label.name);
        if (is_json && !begun && listing->units.count)
            json_begin(&label, &piece->text);
        begun |= listing->units.count > 0;
        present_listing(presenter, &block->text, 0, piece);
        stats->matches += piece->matches;
        piece->matches = 0;
        if (begun && *block->member &&
            (!block->next || strcmp(block->member, block->next->member) != 0)) {
            begun = false;
            if (is_json)
                input_end_json(input, &label, &piece->text);
        }
    }
    tail_clear(tail);
    piece->label = &input->member_label;
    stats->matched_lines = cursor->selected;
    input_account_piece(input, piece);
}

static void check_for_stamps(struct input *input, const struct search_options *options)
{
    const struct input_state *state = input->state;
    struct fault *fault = &input->outcome.fault;
    /* A bookmark knows the last stamp before it. */
    bool from_start =
        state->from == state->reader.facts.hole || (input->log && state->from == state->entered_at);
    if (search_needs(options, NEED_STAMPS) && from_start && state->cursor.has_lines &&
        state->cursor.time == INSTANT_NONE && !fault->kind)
        time_frame_lacks_stamps(&state->frame, options, input->member_label.name, state->cursor.end,
                                fault);
}

bool passes_catch_up(struct input *input, struct presenter *presenter, struct chunk *chunk)
{
    struct cursor *cursor = &input->state->cursor;
    if (cursor->tail.keeps) {
        cursor_settle(cursor, presenter, chunk);
        if (skip_less(input, presenter))
            return false;
        present_tail(input, presenter, &chunk->piece);
        cursor_check_limit(cursor);
    }
    check_for_stamps(input, presenter->options);
    cursor->finished |= input->outcome.fault.kind != FAULT_NONE;
    return true;
}

static void account_member(struct input *input)
{
    const struct input_state *state = input->state;
    const struct cursor *cursor = &state->cursor;
    struct outcome *outcome = &input->outcome;
    uint64_t skipped = state->from > state->reader.facts.hole ? state->from : 0;
    outcome->stats.matched_lines = cursor->selected;
    outcome->stats.bytes_searched += cursor->end > skipped ? cursor->end - skipped : 0;
    outcome->binary_matched |= cursor->binary_matched;
    outcome->has_stamps |= cursor->time != INSTANT_NONE;
    outcome->first_nul = cursor->first_nul;
    outcome->not_utf8 = atomic_load(&state->not_utf8) && !cursor->binary;
}

void passes_end_early(struct input *input, struct presenter *presenter, struct chunk *chunk)
{
    account_member(input);
    if (input->state->cursor.tail.keeps)
        present_tail(input, presenter, &chunk->piece);
}

enum next { NEXT_PASS, NEXT_MEMBER, NEXT_FILE, NEXT_INPUT };

static enum next end_pass(struct input *input, struct presenter *presenter, struct chunk *chunk)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct cursor *cursor = &state->cursor;
    struct outcome *outcome = &input->outcome;
    input_begin_piece(input, chunk);
    if (cursor->ends_pass && !outcome->fault.kind &&
        reader_seek(&state->reader, cursor->resume_at, state->reader.windowed, &outcome->fault)) {
        cursor->ends_pass = cursor->finished = false;
        state->next_window = state->reader.origin / state->reader.window;
        return NEXT_PASS;
    }
    if (cursor->tail.keeps && state->from > state->range.start && skip_less(input, presenter))
        return NEXT_PASS;
    if (outcome->read_to_end)
        check_for_stamps(input, options);
    if (outcome->fault.line && !search_needs(options, NEED_NUMBERS))
        skip_count_lines(input);
    account_member(input);
    if (outcome->fault.kind != FAULT_FATAL && state->reader.facts.packed &&
        (cursor->tail.keeps || cursor->selected < state->limit) &&
        reader_next_member(&state->reader)) {
        if (options->report == REPORT_JSON)
            input_end_json(input, &input->member_label, &chunk->piece.text);
        state->member++;
        return NEXT_MEMBER;
    }
    outcome->read_to_end |= cursor->past_until;
    if (cursor->tail.keeps)
        present_tail(input, presenter, &chunk->piece);
    if (!input->log || options->follow || !chain_end_file(input, options))
        return NEXT_INPUT;
    if (options->report == REPORT_JSON)
        input_end_json(input, &input->member_label, &chunk->piece.text);
    return NEXT_FILE;
}

bool passes_find_next(struct input *input, struct presenter *presenter, struct chunk *chunk,
                      const struct outlet *outlet)
{
    while (input->state->cursor.finished) {
        enum next next = end_pass(input, presenter, chunk);
        if (chunk->piece.text.failed)
            return fault_no_memory(&input->outcome.fault);
        if (next == NEXT_INPUT)
            return false;
        if (next == NEXT_PASS)
            continue;
        bool has_message = input->outcome.fault.kind || input->outcome.binary_matched;
        if (!outlet->deliver(outlet->context, has_message))
            return false;
        if (has_message)
            summary_add_member(outlet->summary, input);
        if (next == NEXT_MEMBER)
            input_begin_member(input, presenter);
        else if (!chain_go_on(input, presenter))
            return false;
    }
    return true;
}
