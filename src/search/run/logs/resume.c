#include "search/run/logs/resume.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

#include "input/logs/survey.h"
#include "search/run/logs/place.h"

static bool fail(struct summary *summary, const struct error *error)
{
    sink_message(&summary->sink, "%s: %s", summary->options->resume, error->message);
    summary->aborted = summary->trouble = true;
    return false;
}

/* Times decide which files are newer than a bookmark. So what is written after this run must get a
   later time than any that the run has seen. */
static void wait_for_file_clock(const struct logs *logs)
{
    for (size_t i = 0; i < logs->inputs.count; i++) {
        const struct log_file *file = log_last_file(logs->inputs.items[i]);
        if (file && file_clock_is_at(file->status.modified)) {
            file_clock_wait();
            return;
        }
    }
}

bool resume_begin(struct resume *resume, struct summary *summary)
{
    const struct search_options *options = summary->options;
    struct logs *logs = &resume->logs;
    struct error error;
    sigset_t pipe;
    *resume = (struct resume){.logs = {&options->walk, .unpacks = !options->reader.source.raw},
                              .state = {.fd = -1, .draft = -1}};
    /* SIGPIPE waits until the draft of STATE has been removed. */
    (void)sigemptyset(&pipe);
    (void)sigaddset(&pipe, SIGPIPE);
    (void)pthread_sigmask(SIG_BLOCK, &pipe, &resume->signals);
    bool fits = logs_start(logs);
    if (fits && options->resume && !state_file_open(&resume->state, options->resume, logs, &error))
        return fail(summary, &error);
    logs->unsaved = resume->is_first_run = !state_file_exists(&resume->state);
    if (!fits ||
        (!options->follow && !(logs_walk(logs, &(struct walk){.options = logs->options}, true) &&
                               logs_survey(logs, NULL)))) {
        summary_abort_for_memory(summary);
        return false;
    }
    resume_warn_of_gaps(resume, summary);
    summary->resume = resume;
    return true;
}

enum walk_result resume_next_input(struct summary *summary, struct walk *walk, struct input *input)
{
    struct resume *resume = summary->resume;
    if (!resume)
        return walk_next(walk, &input->entry);
    if (resume->next_input == resume->logs.inputs.count)
        return WALK_END;
    struct log *log = resume->logs.inputs.items[resume->next_input++];
    for (size_t i = 0; i < log->files.count; i++)
        resume->logs.unsaved |= log->files.items[i]->changed || log->files.items[i]->rest;
    input->is_late = !resume->is_first_run;
    return place_attach(input, log) ? WALK_ENTRY : WALK_NO_MEMORY;
}

void resume_warn_of_gaps(struct resume *resume, struct summary *summary)
{
    enum { MOST_NAMED = 10 };
    struct buffer names = {0};
    size_t count = 0;
    for (size_t i = 0; i < resume->logs.inputs.count; i++) {
        struct log *log = resume->logs.inputs.items[i];
        if (log->has_gap && !log->was_warned_of && count++ < MOST_NAMED) {
            buffer_put_string(&names, count > 1 ? ", " : "");
            buffer_put_string(&names,
                              *log->name ? log->entry.path.items : summary->options->stdin_name);
        }
        log->was_warned_of |= log->has_gap;
    }
    if (count > MOST_NAMED) {
        buffer_put_string(&names, " and ");
        buffer_put_number(&names, count - MOST_NAMED);
        buffer_put_string(&names, " more");
    }
    if (names.failed)
        summary_abort_for_memory(summary);
    else if (count && !summary->options->notices->silent)
        sink_message(&summary->sink,
                     "%.*s: warning: the text that was last read is gone, so lines may have been "
                     "missed",
                     (int)names.size, (const char *)names.bytes);
    free(names.bytes);
}

void resume_save(struct resume *resume, struct summary *summary, int milliseconds)
{
    struct sink *sink = &summary->sink;
    struct error error;
    if (!summary->options->resume || !resume->logs.unsaved || summary->aborted || sink->error)
        return;
    if (sink->written > resume->saved_output)
        sink_commit(sink, milliseconds);
    if (sink->error)
        return;
    resume->saved_output = sink->written;
    resume->logs.unsaved = false;
    if (!state_file_save(&resume->state, &resume->logs, &error))
        fail(summary, &error);
}

void resume_end(struct resume *resume, const struct summary *summary)
{
    if (summary->options->resume && !summary->options->follow)
        wait_for_file_clock(&resume->logs);
    state_file_close(&resume->state);
    logs_free(&resume->logs);
    (void)pthread_sigmask(SIG_SETMASK, &resume->signals, NULL);
    if (summary->sink.error == EPIPE)
        (void)raise(SIGPIPE);
}
