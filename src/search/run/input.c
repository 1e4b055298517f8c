#include "search/run/input.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "search/run/skip.h"

struct input_state *input_state_new(const struct search_options *options)
{
    struct input_state *state = calloc(1, sizeof *state);
    if (state && reader_init(&state->reader, &options->reader))
        return state;
    free(state);
    return NULL;
}

void input_state_free(struct input_state *state)
{
    if (!state)
        return;
    reader_free(&state->reader);
    free(state->notes.words);
    cursor_free(&state->cursor);
    free(state);
}

static bool refuse(struct input *input, const char *cause)
{
    input->outcome.fault.kind = FAULT_READ;
    return error_set(&input->outcome.fault.error, "%s", cause);
}

/* -T leaves room for the largest number that the input could give. */
static size_t number_width(const struct style *style, const struct stat *status)
{
    uint64_t largest =
        S_ISREG(status->st_mode) ? (uint64_t)status->st_size + style->numbers : INT64_MAX;
    size_t width = 1;
    while (largest /= 10)
        width++;
    return width;
}

static uint64_t selection_limit(const struct search_options *options, const struct reader *reader)
{
    bool one_is_enough = report_needs_one_line(options->report);
    /* An archive is read on even so, since its exit status tells whether it is whole. */
    if (options->report == REPORT_DISCARDED)
        one_is_enough = reader->facts.verbatim && options->max_count == NO_MAX_COUNT;
    return one_is_enough && options->max_count ? 1 : options->max_count;
}

void input_free(struct input *input)
{
    free(input->entry.path.items);
    free(input->member_name.items);
}

void input_prepare(struct input *input, const struct search_options *options)
{
    const struct entry *entry = &input->entry;
    bool is_stdin = entry->kind == ENTRY_STDIN;
    memset(&input->outcome, 0, offsetof(struct outcome, fault));
    fault_clear(&input->outcome.fault);
    input->outcome.resume = -1;
    input->outcome.first_nul = NO_NUL;
    input->member_label = input->label = (struct label){
        .name = is_stdin ? options->stdin_name : entry->path.items,
        .size = is_stdin ? strlen(options->stdin_name) : entry->path.count,
        .shown = options->show_names || (options->show_inner_names && entry->in_tree),
    };
}

static bool name_member(struct input *input, const struct search_options *options)
{
    const char *member = input->state->reader.facts.member;
    input->member_label = input->label;
    input->state->cursor.member = NULL;
    if (!member)
        return true;
    size_t size = input->label.size + strlen(member);
    if (!VECTOR_RESERVE(&input->member_name, size + 1))
        return fault_no_memory(&input->outcome.fault);
    char *name = input->member_name.items;
    memcpy(mempcpy(name, input->label.name, input->label.size), member, strlen(member) + 1);
    input->member_label.name = input->state->cursor.member = name;
    input->member_label.size = size;
    input->member_label.shown |= options->show_inner_names;
    return true;
}

static bool settle_times(struct input *input, struct presenter *presenter)
{
    struct input_state *state = input->state;
    struct fault *fault = &input->outcome.fault;
    struct lines first = {0};
    state->frame.settled = false;
    state->frame.rules.modified = instant_of(state->reader.facts.modified, 0);
    if (!reader_first_lines(&state->reader, &first))
        fault_no_memory(fault);
    else if (first.size &&
             !time_frame_settle(&state->frame, &presenter->options->time,
                                presenter->timekeeper->stamps, lines_block(&first), &fault->error))
        fault->kind = FAULT_LIMIT;
    lines_free(&first);
    return !fault->kind;
}

/* A member that cannot be searched is a pass that has finished at once. */
void input_begin_member(struct input *input, struct presenter *presenter)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct outcome *outcome = &input->outcome;
    outcome->has_gaps |= outcome->fault.kind != FAULT_NONE;
    outcome->has_ansi |= state->reader.facts.has_ansi;
    outcome->binary_matched = outcome->read_to_end = false;
    fault_clear(&outcome->fault);
    cursor_start(&state->cursor, state->cursor.tail.keeps ? NO_MAX_COUNT : state->limit);
    state->extent = (struct extent){state->reader.origin, state->reader.size};
    state->from = state->extent.start;
    state->cursor.finished =
        !name_member(input, options) || (options->time.used && !settle_times(input, presenter));
}

static bool start_reading(struct input *input, struct presenter *presenter, int fd)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct stat status;
    if (fstat(fd, &status))
        return refuse(input, strerror(errno));
    if (options->output && status.st_ino == options->output->st_ino &&
        status.st_dev == options->output->st_dev)
        return refuse(input, "input file is also the output");
    off_t offset = 0;
    if (input->entry.kind == ENTRY_STDIN && S_ISREG(status.st_mode))
        offset = lseek(fd, 0, SEEK_CUR);
    reader_open(&state->reader, fd, &status, offset > 0 ? (uint64_t)offset : 0);
    input->label.number_width =
        options->style.initial_tab ? number_width(&options->style, &status) : 0;
    free(state->notes.words);
    state->notes = notes_for(&state->reader);
    if (!input->outcome.searched) {
        state->limit = selection_limit(options, &state->reader);
        state->cursor.selected = 0;
        state->cursor.tail.keeps = options->tail != NO_TAIL && !input->is_late &&
                                   (!options->tail || !report_needs_one_line(options->report));
        tail_clear(&state->cursor.tail);
        atomic_init(&state->valid, 0);
        atomic_init(&state->not_utf8, false);
    }
    input_begin_member(input, presenter);
    skip_front(input, presenter);
    return true;
}

bool input_adopt(struct input *input, struct presenter *presenter, int fd)
{
    bool started =
        input->state ? start_reading(input, presenter, fd) : fault_no_memory(&input->outcome.fault);
    input->outcome.searched |= started;
    return started;
}

bool input_open(struct input *input, struct presenter *presenter)
{
    const struct entry *entry = &input->entry;
    input_prepare(input, presenter->options);
    if (entry->kind == ENTRY_LOOP)
        return false;
    if (entry->kind == ENTRY_ERROR)
        return refuse(input, strerror(entry->error));
    int fd =
        entry->kind == ENTRY_STDIN ? STDIN_FILENO : entry_open(entry, &presenter->options->walk, 0);
    if (fd < 0)
        return refuse(input, strerror(errno));
    input->owns_descriptor = entry->kind != ENTRY_STDIN;
    if (!input_adopt(input, presenter, fd) && input->owns_descriptor)
        (void)close(fd);
    return input->outcome.searched;
}

void input_begin_piece(const struct input *input, struct chunk *chunk)
{
    struct piece *piece = &chunk->piece;
    chunk->frame = &input->state->frame;
    piece->label = &input->member_label;
    piece->reader = &input->state->reader;
    piece->text.size = piece->timed.count = 0;
    piece->matches = 0;
    piece->hid_text = false;
    fault_clear(&piece->fault);
}

static void account_piece(struct outcome *outcome, const struct piece *piece)
{
    outcome->stats.matches += piece->matches;
    outcome->binary_matched |= piece->hid_text;
    if (piece->fault.kind)
        outcome->fault = piece->fault;
}

void input_account(struct input *input, const struct chunk *chunk)
{
    input->outcome.read_to_end = chunk->batch.last;
    if (chunk->batch.fault.kind)
        input->outcome.fault = chunk->batch.fault;
    account_piece(&input->outcome, &chunk->piece);
}

void input_end_json(struct input *input, const struct label *label, struct buffer *out)
{
    struct outcome *outcome = &input->outcome;
    const struct json_stats *now = &outcome->stats;
    const struct json_stats *then = &outcome->before;
    struct json_stats stats = {1,
                               now->matched_lines > then->matched_lines,
                               now->bytes_searched - then->bytes_searched,
                               now->bytes_printed + out->size - then->bytes_printed,
                               now->matched_lines - then->matched_lines,
                               now->matches - then->matches};
    if (stats.bytes_printed)
        json_end(label, &stats, outcome->first_nul, out);
    outcome->before = outcome->stats;
    outcome->before.bytes_printed += out->size;
}

static void present_tail(struct input *input, struct presenter *presenter, struct piece *piece)
{
    const struct search_options *options = presenter->options;
    struct cursor *cursor = &input->state->cursor;
    struct json_stats *stats = &input->outcome.stats;
    bool is_json = options->report == REPORT_JSON;
    struct label label = input->member_label;
    struct stretch stretch = {.ends_member = true};
    cursor->selected = cursor->selected < options->tail ? cursor->selected : options->tail;
    cursor->selected_before = stats->matched_lines = input->outcome.before.matched_lines = 0;
    cursor->context.adjacent &= options->tail > 0;
    cursor->context.pending = options->tail ? cursor->context.pending : 0;
    cursor->limit = input->state->limit;
    cursor->tail.keeps = false;
    piece->label = &label;
    for (bool begins = true; tail_peek(&cursor->tail, &stretch, &presenter->listing);
         begins = stretch.ends_member) {
        label.name = stretch.member ? stretch.member : label.name;
        label.size = strlen(label.name);
        if (is_json && begins)
            json_begin(&label, &piece->text);
        present_listing(presenter, &stretch.lines,
                        presenter->listing.failed ? &(uint64_t){0} : stretch.lines_before.items,
                        true, piece);
        stats->matched_lines += stretch.selected;
        stats->matches += piece->matches;
        piece->matches = 0;
        if (is_json && stretch.member && stretch.ends_member)
            input_end_json(input, &label, &piece->text);
        tail_drop(&cursor->tail, stretch.units);
    }
    piece->label = &input->member_label;
    lines_free(&stretch.lines);
    free(stretch.lines_before.items);
    stats->matched_lines = cursor->selected;
    account_piece(&input->outcome, piece);
}

static void check_for_stamps(struct input *input, const struct search_options *options)
{
    const struct input_state *state = input->state;
    struct fault *fault = &input->outcome.fault;
    bool from_start = state->from == state->reader.facts.hole;
    if (options->time.used && from_start && state->cursor.has_lines &&
        state->cursor.time == INSTANT_NONE && !fault->kind) {
        fault->kind = FAULT_LIMIT;
        stamp_error_none(&state->frame.rules, &fault->error);
    }
}

bool input_catch_up(struct input *input, struct presenter *presenter, struct chunk *chunk)
{
    struct cursor *cursor = &input->state->cursor;
    if (cursor->tail.keeps) {
        cursor_settle(cursor, presenter, chunk);
        if (skip_less(input, presenter))
            return false;
        present_tail(input, presenter, &chunk->piece);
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
    outcome->first_nul = cursor->first_nul;
    outcome->not_utf8 = atomic_load(&state->not_utf8) && !cursor->binary;
}

enum sequel input_end_pass(struct input *input, struct presenter *presenter, struct chunk *chunk)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct cursor *cursor = &state->cursor;
    struct outcome *outcome = &input->outcome;
    input_begin_piece(input, chunk);
    if (cursor->ends_pass && !outcome->fault.kind &&
        reader_seek(&state->reader, cursor->resume_at, state->reader.windowed, &outcome->fault)) {
        cursor->ends_pass = cursor->finished = false;
        return SEQUEL_PASS;
    }
    if (cursor->tail.keeps && state->from > state->extent.start && skip_less(input, presenter))
        return SEQUEL_PASS;
    if (outcome->read_to_end)
        check_for_stamps(input, options);
    account_member(input);
    if (outcome->fault.kind != FAULT_FATAL && state->reader.facts.packed &&
        (cursor->tail.keeps || cursor->selected < state->limit) &&
        reader_next_member(&state->reader)) {
        if (options->report == REPORT_JSON)
            input_end_json(input, &input->member_label, &chunk->piece.text);
        return SEQUEL_MEMBER;
    }
    outcome->read_to_end |= cursor->past_until;
    if (cursor->tail.keeps) {
        (void)tail_trim(&cursor->tail, options);
        present_tail(input, presenter, &chunk->piece);
    }
    return SEQUEL_NONE;
}

void input_close(struct input *input, const struct search_options *options)
{
    const struct cursor *cursor = &input->state->cursor;
    struct reader *reader = &input->state->reader;
    if (cursor->selected == options->max_count && reader->facts.verbatim)
        input->outcome.resume = (off_t)(reader->start + cursor->end);
    reader_close(reader);
    if (input->owns_descriptor)
        (void)close(reader->fd);
}
