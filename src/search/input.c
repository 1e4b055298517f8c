#include "search/input.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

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

static bool start_reading(struct input *input, struct input_state *state,
                          const struct search_options *options, int fd)
{
    struct stat status;
    if (fstat(fd, &status))
        return refuse(input, strerror(errno));
    if (options->output && status.st_ino == options->output->st_ino &&
        status.st_dev == options->output->st_dev)
        return refuse(input, "input file is also the output");
    off_t offset = 0;
    if (input->entry.kind == ENTRY_STDIN && S_ISREG(status.st_mode))
        offset = lseek(fd, 0, SEEK_CUR);
    struct fault *fault = &input->outcome.fault;
    if (!reader_open(&state->reader, fd, &status, offset > 0 ? (uint64_t)offset : 0,
                     &fault->error)) {
        fault->kind = FAULT_FATAL;
        return false;
    }
    input->label.number_width =
        options->style.initial_tab ? number_width(&options->style, &status) : 0;
    cursor_start(&state->cursor, selection_limit(options, &state->reader));
    return true;
}

static void close_descriptor(const struct input *input, int fd)
{
    if (input->entry.kind != ENTRY_STDIN)
        (void)close(fd);
}

bool input_open(struct input *input, struct input_state *state,
                const struct search_options *options)
{
    const struct entry *entry = &input->entry;
    bool is_stdin = entry->kind == ENTRY_STDIN;
    input->outcome = (struct outcome){.resume = -1};
    input->label = (struct label){
        .name = is_stdin ? options->stdin_name : entry->path.items,
        .size = is_stdin ? strlen(options->stdin_name) : entry->path.count,
        .shown = options->show_names || (options->show_names_in_trees && entry->in_tree),
    };
    if (entry->kind == ENTRY_LOOP)
        return false;
    if (entry->kind == ENTRY_ERROR)
        return refuse(input, strerror(entry->error));
    if (!state)
        return fault_no_memory(&input->outcome.fault);
    int fd = is_stdin ? STDIN_FILENO : entry_open(entry, &options->walk);
    if (fd < 0)
        return refuse(input, strerror(errno));
    input->outcome.searched = start_reading(input, state, options, fd);
    if (!input->outcome.searched)
        close_descriptor(input, fd);
    return input->outcome.searched;
}

void input_account(struct input *input, const struct chunk *chunk)
{
    struct outcome *outcome = &input->outcome;
    outcome->matches += chunk->piece.matches;
    outcome->binary_matched |= chunk->piece.hid_text;
    outcome->read_to_end = chunk->batch.last;
    if (chunk->piece.fault.kind)
        outcome->fault = chunk->piece.fault;
    else if (chunk->batch.fault.kind)
        outcome->fault = chunk->batch.fault;
}

void input_close(struct input *input, struct input_state *state,
                 const struct search_options *options)
{
    const struct cursor *cursor = &state->cursor;
    const struct reader *reader = &state->reader;
    struct outcome *outcome = &input->outcome;
    outcome->selected = cursor->selected;
    outcome->bytes_searched = cursor->end;
    outcome->binary_matched |= cursor->binary_matched;
    outcome->not_utf8 = reader->facts.not_utf8 && !cursor->binary;
    if (cursor->selected == options->max_count && reader->facts.verbatim)
        outcome->resume = (off_t)(reader->start + cursor->end);
    reader_close(&state->reader);
    close_descriptor(input, reader->fd);
}
