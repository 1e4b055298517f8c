#include "search/run/logs/chain.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "search/run/logs/place.h"

/* With the operands `app.log*`, app.log.1 may be a log of its own. Only its name then shows that it
   was rotated. */
static bool was_rotated(const struct log_file *file)
{
    if (file->rotated)
        return true;
    char *log = name_of_log(file->path);
    struct file_status status;
    struct rotated_name name =
        name_compare(path_base(file->path), path_base(log ? log : file->path));
    bool rotated = name.kinship == KIN_ROTATED && !name.infix &&
                   !file_status_at(log, true, &status) && !file_is_same(&status, &file->status);
    free(log);
    return rotated;
}

static bool has_news(const struct log_file *file)
{
    return file->changed || (file->rest == REST_UNFINISHED_LINE && was_rotated(file));
}

/* Returns a descriptor, or -1 with errno set, to ENOENT if the text has moved since the survey. */
static int open_file(struct log_file *file)
{
    struct file_status status = file->status;
    int fd = log_path_open(file->path, &status);
    if (fd < 0)
        return fd;
    enum likeness likeness = log_file_refresh_packing(file, fd, &status);
    if (!file->packing.size)
        likeness = place_extend(file, fd, status.size);
    /* The files of /sys are shorter than their size. */
    if (likeness == TEXT_SHORTER && !file->text.size)
        likeness = TEXT_EQUAL;
    if (likeness >= TEXT_EQUAL)
        return fd;
    int cause = likeness == TEXT_UNREADABLE ? errno : ENOENT;
    (void)close(fd);
    errno = cause;
    return -1;
}

static bool changed_in_last_second(const struct log_file *file)
{
    int64_t now = file_clock_now();
    return file->status.modified > now - ONE_SECOND && file->status.modified < now + ONE_SECOND;
}

static bool enter(struct input *input, struct presenter *presenter, struct log_file *file, int fd)
{
    struct cursor *cursor = &input->state->cursor;
    bool rotated = was_rotated(file);
    input->owns_descriptor = place_enter(input, presenter, file, fd, rotated);
    if (!input->owns_descriptor) {
        (void)close(fd);
        return false;
    }
    /* Under --tail=0, what there is of the last record is old. */
    cursor->record.waits = input->state->reader.holds_last_line && changed_in_last_second(file) &&
                           !(cursor->tail.keeps && !presenter->options->tail);
    return true;
}

/* A file that cannot be opened is reported last, so that the log's other files are still searched.
 */
static bool tell_error(struct input *input)
{
    const struct log *log = input->log;
    const struct log_file *file = input->state->unreadable;
    struct fault *fault = &input->outcome.fault;
    if (fault->kind || !log->error || (log->error == ENOENT && log->has_rotated))
        return false;
    fault->kind = FAULT_READ;
    if (file && file->rotated)
        return error_set(&fault->error, "%s: %s", file->path, strerror(log->error));
    return error_set(&fault->error, "%s",
                     log->error == ESPIPE ? "--resume needs a regular file" : strerror(log->error));
}

static bool enter_next(struct input *input, struct presenter *presenter)
{
    struct log *log = input->log;
    struct input_state *state = input->state;
    while (state->next_file < log->files.count) {
        struct log_file *file = log->files.items[state->next_file++];
        if (!has_news(file))
            continue;
        int fd = open_file(file);
        if (fd >= 0)
            return enter(input, presenter, file, fd);
        /* A rotation has come between. The next run finds the rest, in its order. */
        if (errno == ENOENT)
            break;
        log->error = errno;
        state->unreadable = file;
    }
    return tell_error(input);
}

bool chain_open(struct input *input, struct presenter *presenter)
{
    if (!input->state)
        return fault_no_memory(&input->outcome.fault);
    input->state->next_file = 0;
    input->state->unreadable = NULL;
    if (enter_next(input, presenter))
        return true;
    input->outcome.searched = !input->outcome.fault.kind;
    return false;
}

/* After a truncation during the search, the lines that were read are still known to be old ones if
   the file has not grown back to where they were. */
static bool read_only_old_text(const struct input_state *state)
{
    const struct reader *reader = &state->reader;
    struct file_status now;
    uint64_t size = state->file->text.size;
    return reader->facts.verbatim && !file_status_of(reader->fd, &now) &&
           (now.size <= reader->start + state->from ||
            (now.size < size && reader->start + state->cursor.end >= size));
}

/* A file without stamps is an error, and keeps its bookmark for a run with the right --time-format.
   Once a newer file has had stamps, the format is not to blame: the file holds only a banner, say,
   and would fail every run until it is deleted. */
static bool stays_undated(const struct input *input)
{
    const struct log *log = input->log;
    if (!fault_is_undated(&input->outcome.fault) || !input->outcome.read_to_end)
        return false;
    for (size_t i = input->state->next_file; i < log->files.count; i++) {
        instant time = log->files.items[i]->checkpoint.time;
        if (log->files.items[i]->checkpoint.offset && time != INSTANT_NONE && time != TIME_UNKNOWN)
            return true;
    }
    return false;
}

bool chain_end_file(struct input *input, const struct search_options *options)
{
    const struct input_state *state = input->state;
    const struct log *log = input->log;
    enum fault_kind fault = stays_undated(input) ? FAULT_NONE : input->outcome.fault.kind;
    enum likeness likeness = state->file->packing.size ? TEXT_EQUAL : place_confirm(input, 0);
    bool holds = likeness >= TEXT_EQUAL;
    /* After any other fault, the cursor may be past lines that were not reported. */
    if (fault <= FAULT_READ && (holds || read_only_old_text(state)))
        place_note(input, options, holds && input->outcome.read_to_end && !fault);
    place_name_fault(input);
    if (fault == FAULT_FATAL || state->cursor.selected >= state->limit ||
        (!holds && likeness != TEXT_UNREADABLE))
        return false;
    for (size_t i = state->next_file; i < log->files.count; i++)
        if (has_news(log->files.items[i]))
            return true;
    return tell_error(input);
}

bool chain_go_on(struct input *input, struct presenter *presenter)
{
    struct outcome *outcome = &input->outcome;
    input_close(input, presenter->options);
    outcome->has_gaps |= outcome->fault.kind != FAULT_NONE;
    outcome->has_earlier_files = true;
    outcome->binary_matched = input->owns_descriptor = false;
    fault_clear(&outcome->fault);
    return enter_next(input, presenter);
}
