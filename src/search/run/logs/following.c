#include "search/run/logs/following.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

#include "base/clock.h"
#include "search/run/logs/followed.h"

enum {
    SAVE_PERIOD = 1000, /* milliseconds */
    SECONDS_TO_STOP = 2,
};

/* Signals */

/* Global, because a handler can reach nothing else. */
static volatile sig_atomic_t stop_signal;

static void give_up(int number)
{
    (void)number;
    (void)signal((int)stop_signal, SIG_DFL);
    (void)raise((int)stop_signal);
}

/* The output may be held up for ever. The alarm then ends the run with STATE as it was last saved.
 */
static void ask_to_stop(int number)
{
    stop_signal = number;
    (void)signal(SIGALRM, give_up);
    (void)alarm(SECONDS_TO_STOP);
}

static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = ask_to_stop,
                               .sa_flags = (int)SA_RESETHAND | SA_RESTART};
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
}

/* Logs */

static void on_departure(void *context, struct log *log, struct log_file *file, enum departure how)
{
    if (log->owner)
        followed_let_go(context, log->owner, file, how);
    log->changed = true;
}

static void conclude(struct follower *follower, struct log *log)
{
    struct followed *followed = log->owner;
    if (summary_wants_more(follower->summary)) {
        followed_close(follower, followed);
        summary_add(follower->summary, &followed->input);
    }
    followed_free(follower, followed);
    log->owner = NULL;
    log->has_ended = true;
}

/* Returns whether the name is still worth following. */
static bool check_name(struct follower *follower, struct followed *followed)
{
    struct input *input = &followed->input;
    const struct log *log = input->log;
    bool is_first = !input->outcome.searched && !log->files.count;
    const char *cause = log->error == ESPIPE
                            ? "--follow needs a regular file, unless this is the only input"
                            : strerror(log->error);
    if (log->error == ENOMEM || (is_first && (log->error == EISDIR || log->error == ESPIPE))) {
        input->outcome.fault.kind = log->error == ESPIPE ? FAULT_LIMIT : FAULT_READ;
        return error_set(&input->outcome.fault.error, "%s", cause);
    }
    /* A name is often missing for a moment while a log is rotated. */
    bool is_news = log->error != ENOENT || (is_first && !log->entry.in_tree);
    if (log->error && log->error != followed->failure && is_news &&
        !follower->searcher->options->no_messages)
        sink_message(&follower->summary->sink, "%s: warning: %s; waiting for it", input->label.name,
                     cause);
    followed->failure = log->error;
    followed->surveyed = true;
    input->is_late |= log->error != 0;
    return true;
}

/* What a walk found is forgotten when it is gone, and what has become a directory is left to it. */
static bool is_left_to_walk(const struct log *log, const struct walk_options *options)
{
    return !log->files.count &&
           ((log->entry.in_tree && log->error == ENOENT) ||
            (log->error == EISDIR && options->directories == DIRECTORIES_RECURSE));
}

/* False if memory ran out. */
static bool survey(struct follower *follower)
{
    struct resume *resume = follower->summary->resume;
    bool is_late = follower->watcher.walked || !resume->is_first_run;
    follower->needs_survey = false;
    if (!watcher_survey(&follower->watcher))
        return false;
    resume_warn_of_gaps(resume, follower->summary);
    for (size_t i = 0; i < resume->logs.inputs.count; i++) {
        struct log *log = resume->logs.inputs.items[i];
        if (is_left_to_walk(log, resume->logs.options)) {
            if (log->owner)
                conclude(follower, log);
            log->entry.path.count = 0;
            continue;
        }
        struct followed *followed = log->owner;
        if (!followed && !log->has_ended) {
            if (!(log->owner = followed = followed_new(follower, log)))
                return false;
            followed->input.is_late = is_late;
        }
        if (followed && !check_name(follower, followed))
            conclude(follower, log);
    }
    return true;
}

static bool can_grow(const struct log *log)
{
    const struct log_file *file = log_last_file(log);
    return log->changed || !file || file->rotated || !(file->packing.size || file->is_closed) ||
           (file->rest && !file->idle);
}

/* Serves each log once. Returns the milliseconds until one is due again, or -1 if none ever is. */
static int go_round(struct follower *follower)
{
    const struct logs *logs = follower->watcher.logs;
    uint64_t now = clock_milliseconds();
    uint64_t due = now + INT_MAX;
    bool any_grows = false;
    follower->seeks_tail = false;
    for (size_t i = 0; i < logs->inputs.count && !stop_signal; i++) {
        struct log *log = logs->inputs.items[i];
        struct followed *followed = log->owner;
        if (!followed || !summary_wants_more(follower->summary))
            continue;
        bool is_due = log->changed || (followed->record_due && followed->record_due <= now);
        if (is_due && !followed_serve(follower, followed)) {
            follower->is_satisfied |= followed->input.state->cursor.selected > 0;
            conclude(follower, log);
            continue;
        }
        const struct input *input = &followed->input;
        follower->seeks_tail |=
            log->changed &&
            (input->outcome.searched ? input->state->cursor.tail.keeps : !input->is_late);
        any_grows = any_grows || can_grow(log);
        uint64_t own = log->changed ? now : followed->record_due ? followed->record_due : due;
        due = own < due ? own : due;
    }
    bool awaits_files =
        logs->options->directories == DIRECTORIES_RECURSE && !follower->is_satisfied;
    if (!any_grows && !awaits_files)
        return -1;
    return due > now && !follower->needs_survey ? (int)(due - now) : 0;
}

/* Standard input may stand anywhere in its file. */
static void start_at_offset_of_stdin(const struct logs *logs)
{
    const struct log *log = hash_table_get(&logs->by_name, hash_string(""));
    off_t offset = log && log->files.count ? lseek(STDIN_FILENO, 0, SEEK_CUR) : 0;
    if (offset > 0)
        log_last_file(log)->checkpoint =
            (struct checkpoint){(uint64_t)offset, .time = INSTANT_NONE};
}

static void follow(struct follower *follower)
{
    struct summary *summary = follower->summary;
    struct resume *resume = summary->resume;
    uint64_t next_save = 0;
    for (int wait;
         (wait = go_round(follower)) >= 0 && summary_wants_more(summary) && !stop_signal;) {
        sink_flush(&summary->sink);
        uint64_t now = clock_milliseconds();
        if (summary->options->resume && resume->logs.unsaved && now >= next_save &&
            !follower->seeks_tail) {
            resume_save(resume, summary, 0);
            next_save = now + SAVE_PERIOD;
        }
        /* A signal that comes just before the wait is seen after it. */
        if (summary->options->resume) {
            int left =
                resume->logs.unsaved && next_save > now ? (int)(next_save - now) : SAVE_PERIOD;
            wait = left < wait ? left : wait;
        }
        if (summary_wants_more(summary) && !watcher_wait(&follower->watcher, wait))
            summary->sink.error = EPIPE;
        if (summary_wants_more(summary) &&
            (follower->needs_survey || watcher_is_due(&follower->watcher)) && !survey(follower))
            summary_abort_for_memory(summary);
    }
}

int follow_run(struct searcher *searcher, struct summary *summary)
{
    const struct search_options *options = searcher->options;
    struct logs *logs = &summary->resume->logs;
    struct follower follower = {searcher, summary,
                                .watcher = {logs, .listener = {on_departure, &follower}}};
    follower.chunk.piece.text = (struct buffer){.drain = follower_write, .context = &follower};
    follower.watcher.output = options->report == REPORT_QUIET ? -1 : STDOUT_FILENO;
    watcher_start(&follower.watcher, tuning_allows(&options->reader.tuning, FAST_NOTIFY));
    if (follower.watcher.notifier >= 0)
        tuning_note(&options->reader.tuning, FAST_NOTIFY);
    if (options->resume)
        catch_signals();
    if (survey(&follower)) {
        start_at_offset_of_stdin(logs);
        follow(&follower);
    } else {
        summary_abort_for_memory(summary);
    }
    for (size_t i = 0; i < logs->inputs.count; i++)
        if (logs->inputs.items[i]->owner)
            conclude(&follower, logs->inputs.items[i]);
    watcher_free(&follower.watcher);
    chunk_free(&follower.chunk);
    return (int)stop_signal;
}
