#include "search/run/following.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "input/watch.h"
#include "search/run/passes.h"

enum { QUIET_RECORD = 1000 /* milliseconds */ };

struct followed {
    struct input input;
    struct watch watch;
    bool open;            /* the input reads the first of the watch's files */
    bool caught_up;       /* it has been at its end once */
    enum watch_state end; /* why that file is to end, if it is */
    int failure;          /* the errno that was last reported */
    uint64_t record_due;  /* when the open record has been quiet for long enough, or 0 */
};

struct follower {
    struct searcher *searcher;
    struct summary *summary;
    struct watcher watcher;
    struct chunk chunk;
    struct followed *writer; /* whose output is in the chunk */
    VECTOR(struct followed *) files;
};

static void write_piece(void *context)
{
    struct follower *follower = context;
    struct buffer *text = &follower->chunk.piece.text;
    follower->writer->input.outcome.stats.bytes_printed += text->size;
    sink_write(&follower->summary->sink, text->bytes, text->size);
    text->size = 0;
}

/* Returns whether the name is still worth following. */
static bool check_name(struct follower *follower, struct followed *file)
{
    int failure = watch_check_name(&follower->watcher, &file->watch);
    bool is_first = !file->input.outcome.searched;
    bool hopeless = failure == ENOMEM || failure == EMFILE || failure == ENFILE ||
                    (is_first && (failure == EISDIR || failure == ESPIPE));
    struct fault *fault = &file->input.outcome.fault;
    const char *cause = failure == ESPIPE
                            ? "--follow needs a regular file, unless this is the only input"
                            : strerror(failure);
    if (hopeless) {
        fault->kind = failure == ESPIPE ? FAULT_LIMIT : FAULT_READ;
        return error_set(&fault->error, "%s", cause);
    }
    /* A name is often missing for a moment while a log is rotated. */
    if (failure && failure != file->failure && (is_first || failure != ENOENT) &&
        !follower->searcher->options->no_messages)
        sink_message(&follower->summary->sink, "%s: warning: %s; waiting for it",
                     file->input.label.name, cause);
    file->failure = failure;
    file->input.is_late |= failure != 0;
    return true;
}

static bool open_file(struct follower *follower, struct followed *file)
{
    int fd = file->watch.files.items[0].fd;
    file->end = WATCH_GOES_ON;
    file->open = input_adopt(&file->input, &follower->searcher->presenter, fd);
    watch_keep_position(&file->watch);
    return file->open;
}

static bool deliver_member(void *context, bool now)
{
    (void)now;
    write_piece(context);
    return true;
}

/* Ends a pass. Returns whether there may be more under this name. */
static bool turn(struct follower *follower, struct followed *file)
{
    const struct search_options *options = follower->searcher->options;
    struct presenter *presenter = &follower->searcher->presenter;
    struct input *input = &file->input;
    if (passes_find_next(input, presenter, &follower->chunk,
                         &(struct outlet){follower->summary, deliver_member, follower}))
        return true;
    bool is_over = !file->end || input->outcome.fault.kind || input->state->cursor.past_until ||
                   input->state->cursor.selected >= input->state->limit;
    if (!is_over && options->report == REPORT_JSON)
        input_end_json(input, &input->member_label, &follower->chunk.piece.text);
    write_piece(follower);
    if (is_over)
        return false;
    summary_add_member(follower->summary, input);
    input->outcome.binary_matched = file->open = false;
    input_close(input, options);
    watch_move_on(&follower->watcher, &file->watch, file->end == WATCH_TRUNCATED);
    return true;
}

/* A file that was rotated or truncated is searched to its end, even if that is inside a line. */
static void check_file(struct followed *file)
{
    struct input_state *state = file->input.state;
    enum watch_state end = watch_check_file(&file->watch);
    if (end > file->end && !state->reader.facts.packed) {
        reader_stop_growing(&state->reader, end == WATCH_TRUNCATED);
        file->end = end;
    }
    instant modified = instant_of(file->watch.seen.st_mtime, 0);
    if (modified > state->frame.rules.modified)
        state->frame.rules.modified = modified;
}

static void read_chunk(struct follower *follower, struct followed *file)
{
    struct input *input = &file->input;
    struct cursor *cursor = &input->state->cursor;
    struct chunk *chunk = &follower->chunk;
    check_file(file);
    searcher_search(follower->searcher, input, chunk);
    write_piece(follower);
    cursor->finished |= input->outcome.fault.kind != FAULT_NONE;
    if (chunk->batch.lines.size)
        file->record_due =
            cursor_has_unsettled_record(cursor) ? clock_milliseconds() + QUIET_RECORD : 0;
    file->watch.changed = !chunk->batch.paused || file->end;
    /* A log may start with a banner, so a lack of stamps is warned of only after its first block. */
    if (chunk->batch.paused && !cursor->finished &&
        (!file->caught_up || cursor->end > SOURCE_FIRST_BLOCK)) {
        input_begin_piece(input, chunk);
        file->caught_up = passes_catch_up(input, &follower->searcher->presenter, chunk);
        file->watch.changed |= !file->caught_up;
        write_piece(follower);
    }
    if (file->end != WATCH_TRUNCATED)
        watch_keep_position(&file->watch);
}

/* Does a bounded amount of what is due. Returns whether the name is still to be followed. */
static bool serve(struct follower *follower, struct followed *file)
{
    struct input *input = &file->input;
    follower->writer = file;
    if (file->watch.renamed && !check_name(follower, file))
        return false;
    if (!file->watch.files.count) {
        file->watch.changed = false;
        return true;
    }
    if (!file->open && !open_file(follower, file))
        return false;
    struct cursor *cursor = &input->state->cursor;
    if (file->watch.changed && !cursor->finished)
        read_chunk(follower, file);
    if (file->record_due && file->record_due <= clock_milliseconds() && !cursor->finished) {
        file->record_due = 0;
        input_begin_piece(input, &follower->chunk);
        cursor_settle(cursor, &follower->searcher->presenter, &follower->chunk);
        input_account(input, &follower->chunk);
        write_piece(follower);
    }
    file->watch.changed |= cursor->finished;
    return !cursor->finished || turn(follower, file);
}

static void free_file(struct followed *file)
{
    if (file) {
        input_state_free(file->input.state);
        input_free(&file->input);
    }
    free(file);
}

static void conclude(struct follower *follower, struct followed *file)
{
    if (file->open)
        input_close(&file->input, follower->searcher->options);
    if (summary_wants_more(follower->summary))
        summary_add(follower->summary, &file->input);
    watcher_remove(&follower->watcher, &file->watch);
    free_file(file);
}

/* False if memory ran out. */
static bool list_files(struct follower *follower)
{
    const struct search_options *options = follower->searcher->options;
    struct walk walk = {.options = &options->walk};
    enum walk_result result = WALK_ENTRY;
    while (result == WALK_ENTRY) {
        struct followed *file = calloc(1, sizeof *file);
        result = file ? walk_next(&walk, &file->input.entry) : WALK_NO_MEMORY;
        if (result == WALK_ENTRY && file->input.entry.kind != ENTRY_LOOP) {
            file->watch.entry = &file->input.entry;
            input_prepare(&file->input, options);
            if ((file->input.state = input_state_new(options)) &&
                VECTOR_RESERVE(&follower->files, follower->files.count + 1) &&
                watcher_add(&follower->watcher, &file->watch)) {
                follower->files.items[follower->files.count++] = file;
                continue;
            }
            result = WALK_NO_MEMORY;
        }
        free_file(file);
    }
    walk_free(&walk);
    return result == WALK_END;
}

/* Serves each file once. Returns the milliseconds until one is due again. */
static int go_round(struct follower *follower)
{
    uint64_t now = clock_milliseconds();
    uint64_t wait = INT_MAX;
    size_t kept = 0;
    for (size_t i = 0; i < follower->files.count; i++) {
        struct followed *file = follower->files.items[i];
        bool is_due = file->watch.changed || (file->record_due && file->record_due <= now);
        if (!summary_wants_more(follower->summary) || (is_due && !serve(follower, file))) {
            conclude(follower, file);
            continue;
        }
        follower->files.items[kept++] = file;
        uint64_t left = file->record_due > now ? file->record_due - now : 0;
        if (file->watch.changed || (file->record_due && left < wait))
            wait = file->watch.changed ? 0 : left;
    }
    follower->files.count = kept;
    return summary_wants_more(follower->summary) && kept ? (int)wait : 0;
}

void follow_run(struct searcher *searcher, struct summary *summary)
{
    const struct search_options *options = searcher->options;
    struct follower follower = {searcher, summary, .watcher.options = &options->walk};
    follower.chunk.piece.text = (struct buffer){.drain = write_piece, .context = &follower};
    follower.watcher.output = options->report == REPORT_QUIET ? -1 : STDOUT_FILENO;
    watcher_start(&follower.watcher, tuning_allows(&options->reader.tuning, FAST_NOTIFY));
    if (follower.watcher.notifier >= 0)
        tuning_note(&options->reader.tuning, FAST_NOTIFY);
    if (!list_files(&follower))
        summary_abort_for_memory(summary);
    while (follower.files.count) {
        int wait = go_round(&follower);
        sink_flush(&summary->sink);
        if (!watcher_wait(&follower.watcher, summary->sink.error ? 0 : wait) &&
            !summary->sink.error)
            summary->sink.error = EPIPE;
    }
    watcher_free(&follower.watcher);
    chunk_free(&follower.chunk);
    free(follower.files.items);
}
