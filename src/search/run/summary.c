#include "search/run/summary.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "search/run/advice.h"
#include "search/run/logs/resume.h"

enum { PATIENCE_WITH_PIPE = 1000 /* milliseconds */ };

static void pass_on_text(void *context)
{
    struct summary *summary = context;
    sink_write(&summary->sink, summary->text.bytes, summary->text.size);
    summary->text.size = 0;
}

void summary_start(struct summary *summary, const struct search_options *options)
{
    *summary = (struct summary){
        .options = options,
        .sink = {.program = options->program, .eager = options->line_buffered},
        .text = {.drain = pass_on_text, .context = summary},
    };
    summary->sink.progress = options->notices->progress = progress_start(options->progress);
    /* Each input puts a separator before its first group, since it cannot know whether an earlier
       input will have one. That of the very first group is left out here. */
    if (options->context)
        print_group_separator(&options->style, &summary->text);
    summary->sink.skip = summary->text.size;
    summary->text.size = 0;
    if (summary->text.failed)
        summary_abort_for_memory(summary);
}

void summary_abort_for_memory(struct summary *summary)
{
    if (!summary->aborted)
        sink_message(&summary->sink, "memory exhausted");
    summary->aborted = summary->trouble = true;
}

static bool has_enough(const struct summary *summary)
{
    const struct search_options *options = summary->options;
    return (options->selected_so_far ? *options->selected_so_far : summary->totals.matched_lines) >=
           options->min_selected;
}

bool summary_wants_more(const struct summary *summary)
{
    return !summary->aborted && !summary->sink.error &&
           !(summary->options->quiet && !search_needs(summary->options, NEED_END) &&
             has_enough(summary));
}

static void report_fault(struct summary *summary, const struct input *input)
{
    const struct fault *fault = &input->outcome.fault;
    const char *name = input->member_label.name;
    bool may_be_silenced =
        (fault->kind == FAULT_READ && !fault->unsupported) || fault_is_undated(fault);
    summary->trouble = true;
    summary->aborted |= fault->kind == FAULT_FATAL;
    if (fault->line)
        sink_message(&summary->sink, "%s:%" PRIu64 ": %s", name, fault->line, fault->error.message);
    else if (!may_be_silenced || !summary->options->no_messages)
        sink_message(&summary->sink, "%s: %s", name, fault->error.message);
}

void summary_add_member(struct summary *summary, const struct input *input)
{
    if (!undated_add(&summary->undated, input) && input->outcome.fault.kind)
        report_fault(summary, input);
    if (input->outcome.binary_matched && !summary->options->skip_binary)
        sink_message(&summary->sink, "%s: binary file matches", input->member_label.name);
    advise_on_member(input, summary->options, &summary->sink);
}

static void report_result(struct summary *summary, struct input *input)
{
    const struct search_options *options = summary->options;
    const struct outcome *outcome = &input->outcome;
    uint64_t selected = outcome->stats.matched_lines;
    summary->totals.searches++;
    summary->totals.searches_with_match += selected > 0;
    summary->totals.bytes_searched += outcome->stats.bytes_searched;
    summary->totals.bytes_printed += outcome->stats.bytes_printed;
    summary->totals.matched_lines += selected;
    summary->totals.matches += outcome->stats.matches;
    if (selected)
        summary->sink.skip = 0;
    /* An input that was searched only in part gets no count, and is not listed by -L. An archive
       still has the count of its other members. */
    bool is_archive = input->member_label.size > input->label.size || outcome->has_earlier_files;
    bool counted = outcome->fault.kind < (is_archive ? FAULT_FATAL : FAULT_LIMIT);
    bool has_gaps =
        outcome->has_gaps || outcome->fault.unsupported || (is_archive && outcome->fault.kind);
    if (options->report == REPORT_JSON)
        input_end_json(input, &input->member_label, &summary->text);
    else if (options->report == REPORT_COUNT && counted)
        print_count(&options->style, &input->label, selected, &summary->text);
    else if (options->report == (selected ? REPORT_FILES_WITH : REPORT_FILES_WITHOUT) && counted &&
             (selected || !has_gaps))
        print_name(&options->style, &input->label, &summary->text);
    pass_on_text(summary);
}

/* Leaves standard input where the next program expects it: just after the line at which -m stopped,
   or else at its end, so that the writer of a pipe is not cut off. */
static void release_stdin(struct summary *summary, const struct outcome *outcome)
{
    const struct search_options *options = summary->options;
    if (outcome->stats.matched_lines == options->max_count) {
        if (outcome->resume >= 0)
            (void)lseek(STDIN_FILENO, outcome->resume, SEEK_SET);
        return;
    }
    bool may_leave = !search_needs(options, NEED_COUNT) && options->report != REPORT_DISCARDED;
    if (lseek(STDIN_FILENO, 0, SEEK_END) >= 0 || may_leave || outcome->read_to_end)
        return;
    sink_flush(&summary->sink);
    char ignored[1 << 16];
    ssize_t count;
    do
        count = read(STDIN_FILENO, ignored, sizeof ignored);
    while (count > 0 || (count < 0 && errno == EINTR));
}

void summary_add(struct summary *summary, struct input *input)
{
    summary_add_member(summary, input);
    if (input->entry.kind == ENTRY_LOOP && !summary->options->no_messages)
        sink_message(&summary->sink, "%s: warning: recursive directory loop", input->label.name);
    advise_on_input(input, summary->options, &summary->sink);
    if (!input->outcome.searched)
        return;
    report_result(summary, input);
    if (summary->text.failed)
        summary_abort_for_memory(summary);
    if (input->entry.kind == ENTRY_STDIN && !summary->aborted)
        release_stdin(summary, &input->outcome);
}

/* Returns whether it has a row, and a value for each measure. */
static bool print_table(struct summary *summary, struct totals *totals, const struct query *query,
                        size_t threads)
{
    const struct search_options *options = summary->options;
    struct error error;
    bool has_rows = false;
    if (!(totals_merge(totals) || error_no_memory(&error)) ||
        !totals_print(options, query, threads, options->hides_table ? NULL : &summary->text,
                      &has_rows, &error)) {
        sink_message(&summary->sink, "%s", error.message);
        summary->trouble = true;
    }
    summary->succeeded &= has_rows || !options->table_shape.min_count;
    return has_rows && table_has_all_measures(options->table);
}

static void print_totals(struct summary *summary, struct totals *totals, const struct query *query,
                         size_t threads)
{
    const struct search_options *options = summary->options;

    if (options->report == REPORT_JSON || options->report == REPORT_JSON_SUMMARY)
        json_summary(&summary->totals, &summary->text);
    if (options->report == REPORT_TOTAL)
        print_count(&options->style, &(struct label){0}, summary->totals.matched_lines,
                    &summary->text);
    bool is_empty = options->table
                        ? !print_table(summary, totals, query, threads)
                        : options->report == REPORT_FIELDS && !summary->totals.bytes_printed;
    pass_on_text(summary);
    if (summary->text.failed)
        summary_abort_for_memory(summary);
    if (*options->notices->kept && (is_empty || !summary->totals.matched_lines))
        notice(options->notices, NOTICE_MISSING_KEY, "%s", options->notices->kept);
}

void summary_finish(struct summary *summary, struct totals *totals, const struct query *query,
                    size_t threads)
{
    struct sink *sink = &summary->sink;
    progress_stop(sink->progress);
    sink->progress = summary->options->notices->progress = NULL;
    summary->succeeded = has_enough(summary);
    if (!summary->aborted && !sink->error)
        print_totals(summary, totals, query, threads);
    sink_flush(sink);
    summary->trouble |= !undated_report(&summary->undated, summary->options, sink);
    if (summary->resume)
        resume_save(summary->resume, summary, PATIENCE_WITH_PIPE);
    if (sink->error && sink->error != EPIPE)
        sink_message(sink, "write error: %s", strerror(sink->error));
    summary->trouble |= sink->error != 0;
    free(sink->pending.bytes);
    free(summary->text.bytes);
}
