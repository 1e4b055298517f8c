#include "search/run/logs/followed.h"

#include <errno.h>
#include <stdlib.h>

#include "base/clock.h"
#include "search/run/logs/place.h"
#include "search/run/passes.h"

enum { QUIET_RECORD = 1000 /* milliseconds */ };

void follower_write(void *context)
{
    struct follower *follower = context;
    struct buffer *text = &follower->chunk.piece.text;
    follower->writer->input.outcome.stats.bytes_printed += text->size;
    sink_write(&follower->summary->sink, text->bytes, text->size);
    text->size = 0;
}

static bool deliver_member(void *context, bool now)
{
    (void)now;
    follower_write(context);
    return true;
}

struct followed *followed_new(struct follower *follower, struct log *log)
{
    const struct search_options *options = follower->searcher->options;
    struct followed *followed = calloc(1, sizeof *followed);
    if (!followed || !place_attach(&followed->input, log) ||
        !(followed->input.state = input_state_new(options))) {
        followed_free(follower, followed);
        return NULL;
    }
    input_prepare(&followed->input, options);
    place_park(&followed->input);
    return followed;
}

/* Readers */

static void park(struct follower *follower, struct followed *followed)
{
    struct input_state *state = followed->input.state;
    for (size_t i = 0; i < MOST_READERS; i++)
        if (follower->readers[i] == followed)
            follower->readers[i] = NULL;
    if (place_is_parked(&followed->input))
        return;
    input_close(&followed->input, follower->searcher->options);
    place_park(&followed->input);
    if (state->file)
        watcher_release(&follower->watcher, state->file, false);
}

void followed_close(struct follower *follower, struct followed *followed)
{
    struct input *input = &followed->input;
    park(follower, followed);
    if (input->outcome.searched && !input->state->cursor.tail.keeps)
        input->outcome.stats.matched_lines = input->state->cursor.selected;
}

void followed_free(struct follower *follower, struct followed *followed)
{
    if (!followed)
        return;
    if (followed->input.state)
        park(follower, followed);
    input_state_free(followed->input.state);
    input_free(&followed->input);
    free(followed);
}

/* A reader that decodes would have to begin again further back, so it is left to catch up. */
static bool may_park(const struct followed *followed)
{
    return !followed->input.log->changed || followed->input.state->reader.facts.verbatim;
}

/* Makes room for one more reader. False if all are busy. */
static bool take_reader(struct follower *follower, struct followed *followed)
{
    size_t count = follower->watcher.descriptors / 8 + 1;
    count = count < MOST_READERS ? count : MOST_READERS;
    struct followed **slot = NULL;
    for (size_t i = 0; i < count && !slot; i++)
        slot = follower->readers[i] ? NULL : &follower->readers[i];
    for (size_t i = 0; i < count && !slot; i++) {
        struct followed **next = &follower->readers[follower->next_reader++ % count];
        slot = may_park(*next) ? next : NULL;
    }
    if (slot && *slot)
        park(follower, *slot);
    if (slot)
        *slot = followed;
    return slot;
}

/* Files */

/* Ends the part of the output that is of the cursor's file. */
static void leave_file(struct follower *follower, struct followed *followed)
{
    const struct search_options *options = follower->searcher->options;
    struct input *input = &followed->input;
    if (options->report == REPORT_JSON)
        input_end_json(input, &input->member_label, &follower->chunk.piece.text);
    follower_write(follower);
    summary_add_member(follower->summary, input);
    input->outcome.binary_matched = false;
    fault_clear(&input->outcome.fault);
    park(follower, followed);
    input->state->file = NULL;
    followed->record_due = 0;
    followed->caught_up = false;
}

/* What is not yet decided stays after the bookmark, unless the text is `gone`. */
static void leave_file_early(struct follower *follower, struct followed *followed, bool gone)
{
    struct input *input = &followed->input;
    struct input_state *state = input->state;
    struct presenter *presenter = &follower->searcher->presenter;
    follower->writer = followed;
    state->file->changed |= state->file->rest == REST_LINES;
    if (gone && !place_is_parked(input) && !state->reader.facts.packed) {
        reader_stop_growing(&state->reader, true);
        state->cursor.record.waits = false;
        while (!state->cursor.finished) {
            searcher_search(follower->searcher, input, &follower->chunk);
            follower_write(follower);
        }
    }
    input_begin_piece(input, &follower->chunk);
    if (gone)
        cursor_settle(&state->cursor, presenter, &follower->chunk);
    passes_end_early(input, presenter, &follower->chunk);
    leave_file(follower, followed);
}

void followed_let_go(struct follower *follower, struct followed *followed,
                     const struct log_file *file, enum departure how)
{
    if (followed->input.state->file != file)
        return;
    if (how == DEPARTS_TO_COPY || how == DEPARTS_FOR_NOW)
        park(follower, followed);
    else
        leave_file_early(follower, followed, how == DEPARTS_FOREVER);
}

/* The oldest file that has something to be read, or NULL. The newest is looked at first, so that
   whatever was written to an older one before it is seen too. */
static struct log_file *choose_file(const struct followed *followed)
{
    const struct log *log = followed->input.log;
    const struct input_state *state = followed->input.state;
    struct log_file *oldest = NULL;
    for (size_t i = log->files.count; i--;) {
        struct log_file *file = log->files.items[i];
        struct file_status now = file->status;
        if (file->fd >= 0 &&
            (file_status_of(file->fd, &now) || !file_is_unchanged(&now, &file->status))) {
            file->changed = true;
            file->finished = false;
        }
        file->has_grown = now.size;
        file->changed |=
            file->rest != REST_NOTHING && !file->finished && log_file_has_ended(log, file);
        /* An empty new file is no reason to leave the old one. */
        if (state->file && state->file != file && !now.size && !file->text.size && file->fd >= 0) {
            file->status = now;
            file->changed = false;
            file->rest = REST_NOTHING;
        }
        oldest = file->changed ? file : oldest;
    }
    /* A decompressor cannot go on later from where it is. */
    bool unpacks = state->file && state->file->changed && state->reader.facts.packed;
    return unpacks ? state->file : oldest;
}

/* Leaves `file` until the next survey. If there was an error, the file is opened anew then, which
   is the cure for ESTALE. */
static void put_off(struct follower *follower, struct followed *followed, struct log_file *file,
                    const char *error)
{
    park(follower, followed);
    fault_clear(&followed->input.outcome.fault);
    file->changed = file->idle = false;
    file->rest = REST_LINES;
    file->finished = true;
    followed->input.log->changed &= error != NULL;
    follower->needs_survey |= !error;
    if (!error)
        return;
    if (!file->is_failing && !follower->searcher->options->no_messages)
        sink_message(&follower->summary->sink, "%s: warning: %s; waiting for it",
                     file->rotated ? file->path : followed->input.label.name, error);
    file->is_failing = true;
    followed->input.is_late = true;
    watcher_release(&follower->watcher, file, true);
}

/* Returns whether the file still has the bookmark's text. */
static bool accept_likeness(struct follower *follower, struct followed *followed,
                            struct log_file *file, enum likeness likeness)
{
    if (likeness >= TEXT_EQUAL)
        return true;
    file->disproved = likeness != TEXT_UNREADABLE;
    put_off(follower, followed, file, file->disproved ? NULL : strerror(errno));
    return false;
}

/* Returns whether `file` can be read on now. It leaves the reader as it is, which may hold an
   unfinished line that is gone from the file. */
static bool check_file(struct follower *follower, struct followed *followed, struct log_file *file)
{
    struct log *log = followed->input.log;
    int error = watcher_hold(&follower->watcher, log, file);
    if (error) {
        put_off(follower, followed, file, error == ENOENT ? NULL : strerror(error));
        return false;
    }
    enum likeness likeness =
        file->packing.size ? TEXT_EQUAL : fingerprint_compare(file->fd, false, &file->text);
    if (likeness == TEXT_UNREADABLE)
        return accept_likeness(follower, followed, file, likeness);
    file->disproved |= likeness < TEXT_EQUAL;
    bool doubtful = file->disproved || (!file->rotated && !followed->surveyed &&
                                        log_may_have_rotated(follower->watcher.logs, log, file));
    followed->surveyed = false;
    follower->needs_survey |= doubtful;
    return !doubtful;
}

/* Brings the cursor and a reader to `file`. If this fails, the input may have a fault. */
static bool open_file(struct follower *follower, struct followed *followed, struct log_file *file)
{
    struct input *input = &followed->input;
    struct presenter *presenter = &follower->searcher->presenter;
    struct file_status status;
    if (input->state->file && input->state->file != file)
        leave_file_early(follower, followed, false);
    if (!place_is_parked(input))
        return true;
    if (!take_reader(follower, followed))
        return false;
    follower->writer = followed;
    bool is_first = !input->outcome.searched;
    if (file_status_of(file->fd, &status))
        status = file->status;
    if (!accept_likeness(follower, followed, file,
                         log_file_refresh_packing(file, file->fd, &status)))
        return false;
    if (input->state->file ? !place_return(input, presenter, file->fd)
                           : !place_enter(input, presenter, file, file->fd, false))
        return false;
    input->state->cursor.record.waits = input->state->reader.holds_last_line;
    if (input->outcome.fault.kind == FAULT_READ) {
        input->state->file = NULL;
        input->outcome.searched = !is_first;
    }
    return input->outcome.fault.kind != FAULT_READ;
}

/* A stream tells of a lack of memory as of any failure to read. */
static bool is_read_error(const struct fault *fault)
{
    struct error no_memory;
    error_no_memory(&no_memory);
    return fault->kind == FAULT_READ && strcmp(fault->error.message, no_memory.message);
}

/* A compressed file that is damaged stays so, unless it is still being written. */
static bool may_recover(const struct log_file *file, const struct fault *fault)
{
    return is_read_error(fault) &&
           (!file->packing.size ||
            (!fault->unsupported &&
             llabs(file_clock_now() / ONE_SECOND - file->status.modified / ONE_SECOND) <= 2));
}

/* Chunks */

/* Reads a batch. It is dropped if it may be of a text that has replaced the bookmark's. */
static bool read_batch(struct follower *follower, struct followed *followed, struct log_file *file)
{
    struct input *input = &followed->input;
    struct input_state *state = input->state;
    const struct batch *batch = &follower->chunk.batch;
    if (log_file_has_ended(input->log, file)) {
        reader_stop_growing(&state->reader, false);
        state->cursor.record.waits = false;
    }
    searcher_read_stream(follower->searcher, input, true, &follower->chunk);
    if (!state->reader.facts.packed && may_recover(file, &batch->fault)) {
        put_off(follower, followed, file, batch->fault.error.message);
        return false;
    }
    if (!file->packing.size &&
        !accept_likeness(follower, followed, file,
                         place_confirm(input, chunk_lines_end(&follower->chunk))))
        return false;
    instant modified = instant_of(file->status.modified / ONE_SECOND, 0);
    if (modified > state->frame.rules.modified && !state->reader.facts.member)
        state->frame.rules.modified = modified;
    file->is_failing = false;
    if (batch->consumed)
        file->active_at = clock_milliseconds();
    return true;
}

/* At the end of what has been written so far. */
static void pause_file(struct follower *follower, struct followed *followed)
{
    struct input *input = &followed->input;
    struct cursor *cursor = &input->state->cursor;
    struct presenter *presenter = &follower->searcher->presenter;
    input_begin_piece(input, &follower->chunk);
    if (followed->record_due && followed->record_due <= clock_milliseconds()) {
        followed->record_due = 0;
        cursor_settle(cursor, presenter, &follower->chunk);
        input_account_piece(input, &follower->chunk.piece);
    }
    /* A log may start with a banner, so a lack of stamps is warned of only after its first block.
     */
    if (!followed->caught_up || cursor->end > SOURCE_FIRST_BLOCK)
        followed->caught_up = passes_catch_up(input, presenter, &follower->chunk);
    input->state->file->changed = !followed->caught_up;
    input->state->file->idle = followed->caught_up;
    follower_write(follower);
}

static void search_batch(struct follower *follower, struct followed *followed)
{
    struct input *input = &followed->input;
    struct cursor *cursor = &input->state->cursor;
    struct chunk *chunk = &follower->chunk;
    searcher_select(follower->searcher, input, chunk);
    searcher_finish(follower->searcher, input, chunk);
    follower_write(follower);
    cursor->finished |= input->outcome.fault.kind != FAULT_NONE;
    if (chunk->batch.lines.size)
        followed->record_due =
            cursor_has_unsettled_record(cursor) ? clock_milliseconds() + QUIET_RECORD : 0;
    if (chunk->batch.paused && !cursor->finished)
        pause_file(follower, followed);
}

static void note_place(struct follower *follower, struct followed *followed, bool at_end)
{
    struct input *input = &followed->input;
    const struct log_file *file = input->state->file;
    const struct log_file before = *file;
    enum fault_kind fault = input->outcome.fault.kind;
    if (input->state->cursor.tail.keeps || fault > FAULT_READ)
        return;
    place_note(input, follower->searcher->options, at_end && !fault);
    follower->watcher.logs->unsaved |= file->offset != before.offset ||
                                       file->member != before.member ||
                                       follower->chunk.batch.consumed || file->rest == REST_NOTHING;
}

/* Ends a pass. Returns whether the log is still to be followed. */
static bool turn(struct follower *follower, struct followed *followed, struct log_file *file)
{
    struct input *input = &followed->input;
    struct outcome *outcome = &input->outcome;
    const struct input_state *state = input->state;
    if (passes_find_next(input, &follower->searcher->presenter, &follower->chunk,
                         &(struct outlet){follower->summary, deliver_member, follower}))
        return true;
    follower_write(follower);
    note_place(follower, followed, outcome->read_to_end);
    bool may_go_on = file->rotated || state->reader.facts.packed;
    if (!may_go_on || outcome->fault.kind == FAULT_FATAL || state->cursor.past_until ||
        state->cursor.selected >= state->limit)
        return false;
    file->changed = false;
    file->finished = true;
    file->is_closed = state->reader.facts.packed;
    file->idle = !may_recover(file, &outcome->fault);
    if (!file->idle)
        fault_clear(&outcome->fault);
    place_name_fault(input);
    leave_file(follower, followed);
    watcher_release(&follower->watcher, file, file->packing.size);
    return true;
}

/* Under --resume, -l and -q read on to the end, so that the next run begins there. */
static bool is_satisfied(const struct follower *follower, const struct followed *followed)
{
    const struct input *input = &followed->input;
    const struct cursor *cursor = &input->state->cursor;
    bool at_end = !input->log->changed && !search_needs(follower->searcher->options, NEED_PRINTED);
    return input->outcome.searched && cursor->selected && !cursor->tail.keeps &&
           (at_end || (cursor->selected >= input->state->limit && !input->state->file));
}

bool followed_serve(struct follower *follower, struct followed *followed)
{
    struct input *input = &followed->input;
    struct input_state *state = input->state;
    follower->writer = followed;
    if (state->file && followed->record_due && followed->record_due <= clock_milliseconds())
        state->file->changed = true;
    struct log_file *file = choose_file(followed);
    input->log->changed = file;
    if (is_satisfied(follower, followed))
        return false;
    if (!file || !check_file(follower, followed, file))
        return true;
    if (!open_file(follower, followed, file)) {
        const struct fault *fault = &input->outcome.fault;
        /* A file that is also the output would be refused for ever. */
        if (is_read_error(fault) && !input->outcome.is_output)
            put_off(follower, followed, file, fault->error.message);
        return !fault->kind;
    }
    if (!state->cursor.finished) {
        if (!read_batch(follower, followed, file))
            return true;
        search_batch(follower, followed);
    }
    if (state->cursor.finished)
        return turn(follower, followed, file);
    note_place(follower, followed, follower->chunk.batch.paused);
    /* NULs after the last line may be room that the writer fills later, so they are read again. */
    if (!file->changed && state->reader.facts.verbatim && file->text.size < state->reader.position)
        park(follower, followed);
    return true;
}
