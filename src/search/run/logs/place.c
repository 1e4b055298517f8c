#include "search/run/logs/place.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "input/batch/batch.h"

bool place_attach(struct input *input, struct log *log)
{
    struct entry *entry = &input->entry;
    if (!VECTOR_RESERVE(&entry->path, log->entry.path.count + 1))
        return false;
    memcpy(entry->path.items, log->entry.path.items, log->entry.path.count + 1);
    entry->path.count = log->entry.path.count;
    entry->kind = log->entry.kind == ENTRY_STDIN || log->entry.kind == ENTRY_LOOP ? log->entry.kind
                                                                                  : ENTRY_FILE;
    entry->in_tree = log->entry.in_tree;
    input->log = entry->kind == ENTRY_LOOP ? NULL : log;
    return true;
}

static uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* Takes the number and the last stamp of the whole lines in `text` into `point`, and drops them. */
static void learn(struct input_state *state, struct presenter *presenter, struct lines *text,
                  struct checkpoint *point)
{
    const struct reader_options *reader = &presenter->options->reader;
    size_t size = whole_lines_size(&state->reader, text->text, text->size);
    bool reads_stamps = search_needs(presenter->options, NEED_STAMPS) && !state->reader.binary;
    if (point->lines != LINES_UNKNOWN)
        point->lines += reader->scan->count_byte(text->text, size, reader->terminator);
    instant time = !reads_stamps ? TIME_UNKNOWN
                   : size        ? stamp_last(presenter->timekeeper->stamps, &state->frame.rules,
                                              (struct block){text->text, size, false}, NULL)
                                 : INSTANT_NONE;
    point->time = time == INSTANT_NONE ? point->time : time;
    lines_drop(text, reads_stamps ? size : text->size);
}

/* Passes over the text from `point` to `offset`, and moves all of the point but its byte. */
static bool pass_over(struct input *input, struct presenter *presenter, struct checkpoint *point,
                      uint64_t offset)
{
    struct reader *reader = &input->state->reader;
    struct fault *fault = &input->outcome.fault;
    struct lines text = {0};
    for (size_t got = 1; got && point->offset < offset && !fault->kind; point->offset += got) {
        uint64_t left = offset - point->offset;
        size_t size = left < reader->window ? (size_t)left : reader->window;
        got = 0;
        if (!lines_reserve(&text, size))
            fault_no_memory(fault);
        else if (reader_take_text(reader, text.text + text.size, size, &got, fault)) {
            text.size += got;
            if (memchr(text.text + text.size - got, reader->options->terminator, got))
                learn(input->state, presenter, &text, point);
            else if (!search_needs(presenter->options, NEED_STAMPS))
                lines_drop(&text, text.size);
        }
    }
    lines_free(&text);
    return !fault->kind;
}

/* Brings a reader that stands at the start to `offset`, by way of `point`. */
static bool go_to(struct input *input, struct presenter *presenter, struct checkpoint *point,
                  uint64_t offset)
{
    struct reader *reader = &input->state->reader;
    struct fault *fault = &input->outcome.fault;
    if (!point->byte || reader->facts.packed)
        *point = (struct checkpoint){.offset = reader->facts.hole, .time = INSTANT_NONE};
    bool passes = point->offset < offset;
    uint64_t byte = point->byte ? point->byte : reader->start + point->offset;
    if ((point->byte || (passes && reader->facts.verbatim)) &&
        !reader_jump(reader, byte, point->offset, passes, fault))
        return false;
    if (passes && (!pass_over(input, presenter, point, offset) ||
                   (reader->facts.verbatim && !reader_seek(reader, point->offset, false, fault))))
        return false;
    input->state->next_window = reader->origin / reader->window;
    return true;
}

static void go_to_member(struct input *input, struct presenter *presenter, uint64_t member)
{
    struct input_state *state = input->state;
    for (state->member = 0; state->member < member && reader_next_member(&state->reader);)
        state->member++;
    if (state->member)
        input_begin_member(input, presenter);
}

static bool lacks_what_is_needed(const struct checkpoint *point,
                                 const struct search_options *options)
{
    return (search_needs(options, NEED_NUMBERS) && point->lines == LINES_UNKNOWN) ||
           (search_needs(options, NEED_STAMPS) && point->time == TIME_UNKNOWN);
}

static void go_to_bookmark(struct input *input, struct presenter *presenter, struct log_file *file)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct cursor *cursor = &state->cursor;
    struct checkpoint point = file->checkpoint;
    if (lacks_what_is_needed(&point, options))
        point = (struct checkpoint){0};
    if (!go_to(input, presenter, &point, file->offset)) {
        cursor->finished = true;
        return;
    }
    state->from = state->range.start = state->entered_at = cursor->end = point.offset;
    cursor->line_count = search_needs(options, NEED_NUMBERS) ? point.lines : 0;
    cursor->time = search_needs(options, NEED_STAMPS) ? point.time : INSTANT_NONE;
    point.byte = state->reader.start + point.offset;
    if (state->reader.facts.verbatim && point.offset == file->offset)
        file->checkpoint = point;
}

bool place_enter(struct input *input, struct presenter *presenter, struct log_file *file, int fd,
                 bool has_ended)
{
    struct input_state *state = input->state;
    state->file = NULL;
    if (place_is_parked(input) && !reader_renew(&state->reader))
        return fault_no_memory(&input->outcome.fault);
    if (lseek(fd, 0, SEEK_SET) < 0 || !input_adopt(input, presenter, fd))
        return input->outcome.fault.kind ? false : input_refuse(input, strerror(errno));
    state->file = file;
    state->entered_at = state->reader.facts.hole;
    go_to_member(input, presenter, file->member);
    /* --sorted may have led past the bookmark already. */
    bool is_ahead = state->from > state->entered_at && state->from >= file->offset;
    if (!state->cursor.finished && !is_ahead && (file->offset || file->checkpoint.byte))
        go_to_bookmark(input, presenter, file);
    state->reader.holds_last_line = !has_ended && !state->reader.facts.packed;
    state->reader.holds_cut_line = true;
    return true;
}

static uint64_t end_of_lines(const struct input_state *state)
{
    return larger(state->cursor.lines_end, state->from);
}

void place_park(struct input *input)
{
    reader_release(&input->state->reader);
}

bool place_return(struct input *input, struct presenter *presenter, int fd)
{
    struct input_state *state = input->state;
    struct reader *reader = &state->reader;
    uint64_t offset = end_of_lines(state);
    struct checkpoint point = state->file->checkpoint;
    struct stat status;
    if (reader->facts.verbatim)
        point = (struct checkpoint){offset ? reader->start + offset : 0, offset, LINES_UNKNOWN, 0};
    if (lseek(fd, 0, SEEK_SET) < 0 || fstat(fd, &status))
        return input_refuse(input, strerror(errno));
    if (!reader_renew(reader))
        return fault_no_memory(&input->outcome.fault);
    reader_open(reader, fd, &status, 0);
    for (uint64_t i = 0; i < state->member; i++)
        (void)reader_next_member(reader);
    reader->holds_last_line = !reader->facts.packed;
    reader->holds_cut_line = true;
    return go_to(input, presenter, &point, offset);
}

/* Makes the fingerprint cover exactly `size` bytes. */
static enum likeness refit(struct log_file *file, int fd, uint64_t size)
{
    struct file_status status;
    struct fingerprint text = file->text;
    if ((errno = file_status_of(fd, &status)))
        return TEXT_UNREADABLE;
    enum likeness likeness =
        size == text.size ? TEXT_EQUAL : fingerprint_take(fd, false, size, &text);
    if (likeness >= TEXT_EQUAL)
        likeness = fingerprint_compare(fd, false, &file->text);
    if (likeness < TEXT_EQUAL)
        return likeness;
    file->text = text;
    file->status = status;
    file->rest = REST_LINES;
    return likeness;
}

enum likeness place_extend(struct log_file *file, int fd, uint64_t size)
{
    return refit(file, fd, larger(size, file->text.size));
}

static uint64_t bytes_read(const struct input_state *state)
{
    const struct reader *reader = &state->reader;
    return reader->windowed ? reader->start + state->cursor.end : source_consumed(reader->source);
}

enum likeness place_confirm(struct input *input, uint64_t lines_end)
{
    const struct input_state *state = input->state;
    const struct reader *reader = &state->reader;
    uint64_t size = larger(bytes_read(state), state->file->text.size);
    uint64_t whole = reader->start + larger(lines_end, end_of_lines(state));
    uint8_t last;
    /* Some writers reserve room at the end of a log, and fill it later. */
    bool has_room = reader->facts.verbatim && reader_decodes_nuls(reader) && whole < size &&
                    pread(reader->fd, &last, 1, (off_t)size - 1) == 1 && !last;
    return refit(state->file, reader->fd, has_room ? whole : size);
}

/* The point at `offset`, where the cursor stands or its open record begins. */
static struct checkpoint point_at(const struct input_state *state,
                                  const struct search_options *options, uint64_t offset)
{
    const struct cursor *cursor = &state->cursor;
    bool waits = cursor_has_unsettled_record(cursor);
    struct checkpoint point = {state->reader.start + offset, offset, LINES_UNKNOWN, TIME_UNKNOWN};
    instant time = waits ? cursor->record.time : cursor->time;
    if (search_needs(options, NEED_NUMBERS))
        point.lines =
            waits ? cursor->record.lines_before : cursor->line_count - cursor->in_last_line;
    if (search_needs(options, NEED_STAMPS) &&
        (time != INSTANT_NONE || state->from == state->entered_at))
        point.time = time;
    return point;
}

/* The search of a binary file stops at its first match, and the rest counts as searched. */
static void note_binary_end(const struct reader *reader, struct log_file *file)
{
    file->rest = REST_NOTHING;
    if (!reader->facts.verbatim || file->text.size < reader->start + file->offset)
        return;
    file->offset = file->text.size - reader->start;
    file->checkpoint =
        (struct checkpoint){file->text.size, file->offset, LINES_UNKNOWN, TIME_UNKNOWN};
    file->rest = file->status.size > file->text.size ? REST_LINES : REST_NOTHING;
}

void place_note(struct input *input, const struct search_options *options, bool at_end)
{
    const struct input_state *state = input->state;
    const struct cursor *cursor = &state->cursor;
    const struct reader *reader = &state->reader;
    struct log_file *file = state->file;
    bool at_limit = cursor->selected >= state->limit;
    bool waits = cursor_has_unsettled_record(cursor);
    if (!at_limit && (cursor->binary_matched || (cursor->binary && options->skip_binary))) {
        note_binary_end(reader, file);
        return;
    }
    uint64_t offset = at_limit ? cursor->end : waits ? cursor->record.start : end_of_lines(state);
    struct checkpoint point = point_at(state, options, offset);
    bool is_whole = reader->facts.verbatim
                        ? point.byte == bytes_read(state)
                        : offset == reader->position && source_is_between_lines(reader->source);
    if (!reader->facts.verbatim)
        point.byte = bytes_read(state);
    /* The cursor has counted the lines of a whole batch, which may go on after the limit. */
    bool is_known = !at_limit || !search_needs(options, NEED_NUMBERS | NEED_STAMPS);
    if (is_known && (reader->facts.verbatim || is_whole) && offset != file->checkpoint.offset)
        file->checkpoint = point;
    file->offset = larger(offset, file->checkpoint.offset);
    file->member = state->member;
    if (!at_end || at_limit || waits ||
        (!reader->facts.packed && file->status.size > bytes_read(state)))
        file->rest = REST_LINES;
    else
        file->rest = is_whole || !reader->holds_last_line ? REST_NOTHING : REST_UNFINISHED_LINE;
}

void place_name_fault(struct input *input)
{
    const struct log_file *file = input->state->file;
    struct fault *fault = &input->outcome.fault;
    if (!fault->kind || !file->rotated)
        return;
    const struct error cause = fault->error;
    error_set(&fault->error, "%s: %s", file->path, cause.message);
}
