#include "search/run/input.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/os/strings.h"
#include "search/run/advice.h"
#include "search/run/logs/chain.h"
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

bool input_refuse(struct input *input, const char *cause)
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
    bool one_is_enough = !search_needs(options, NEED_COUNT);
    /* Packed input is read to its end even for /dev/null, so that the exit status shows damage. */
    if (options->report == REPORT_DISCARDED)
        one_is_enough = reader->facts.verbatim && options->max_count == NO_MAX_COUNT;
    uint64_t enough = options->tail && options->tail < options->min_selected
                          ? options->tail
                          : options->min_selected;
    return one_is_enough && enough < options->max_count ? enough : options->max_count;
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

/* A member that cannot be searched is a pass that has finished at once. */
void input_begin_member(struct input *input, struct presenter *presenter)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct outcome *outcome = &input->outcome;
    outcome->has_gaps |= outcome->fault.kind != FAULT_NONE;
    advice_note_member(outcome, &state->reader.facts, options);
    outcome->binary_matched = outcome->read_to_end = false;
    fault_clear(&outcome->fault);
    cursor_start(&state->cursor, state->cursor.tail.keeps ? NO_MAX_COUNT : state->limit);
    /* All lines are due as context from the start, so that -m 0 does not end the input. */
    if (options->passthru && !state->cursor.tail.keeps)
        state->cursor.context.pending = UINT64_MAX;
    state->range = (struct file_range){state->reader.origin, state->reader.size};
    state->from = state->range.start;
    state->next_window = state->from / state->reader.window;
    bool is_rotated = input->log && outcome->searched && !state->reader.facts.member;
    state->cursor.finished = !name_member(input, options) ||
                             !time_frame_open(&state->frame, presenter->timekeeper, &state->reader,
                                              is_rotated, &outcome->fault);
}

static bool start_reading(struct input *input, struct presenter *presenter, int fd)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct stat status;
    if (fstat(fd, &status))
        return input_refuse(input, strerror(errno));
    input->outcome.is_output = options->output && status.st_ino == options->output->st_ino &&
                               status.st_dev == options->output->st_dev;
    if (input->outcome.is_output)
        return input_refuse(input, "input file is also the output");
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
        state->cursor.selected = state->cursor.lines_without_start = 0;
        state->cursor.has_record_start = false;
        state->cursor.tail.keeps = options->tail != NO_TAIL && !input->is_late &&
                                   (!options->tail || search_needs(options, NEED_COUNT));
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
    if (input->log)
        return chain_open(input, presenter);
    if (entry->kind == ENTRY_LOOP)
        return false;
    if (entry->kind == ENTRY_ERROR)
        return input_refuse(input, strerror(entry->error));
    int fd =
        entry->kind == ENTRY_STDIN ? STDIN_FILENO : entry_open(entry, &presenter->options->walk, 0);
    if (fd < 0)
        return input_refuse(input, strerror(errno));
    input->owns_descriptor = entry->kind != ENTRY_STDIN;
    if (!input_adopt(input, presenter, fd) && input->owns_descriptor)
        (void)close(fd);
    return input->outcome.searched;
}

void input_begin_piece(const struct input *input, struct chunk *chunk)
{
    struct piece *piece = &chunk->piece;
    chunk->absorbed_end = 0;
    chunk->frame = &input->state->frame;
    piece->label = &input->member_label;
    piece->reader = &input->state->reader;
    piece->text.size = piece->timed.count = 0;
    piece->matches = 0;
    piece->hid_text = false;
    fault_clear(&piece->fault);
}

void input_account_piece(struct input *input, const struct piece *piece)
{
    struct outcome *outcome = &input->outcome;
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
    input_account_piece(input, &chunk->piece);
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

void input_close(struct input *input, const struct search_options *options)
{
    const struct cursor *cursor = &input->state->cursor;
    struct reader *reader = &input->state->reader;
    if (cursor->selected == options->max_count && reader->facts.verbatim)
        input->outcome.resume = (off_t)(reader->start + cursor->end);
    input->outcome.lacks_record_start =
        !cursor->has_record_start && cursor->lines_without_start > 1;
    reader_close(reader);
    if (input->owns_descriptor)
        (void)close(reader->fd);
}
