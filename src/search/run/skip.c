#include "search/run/skip.h"

#include <unistd.h>

static void seek(struct input *input, uint64_t offset)
{
    struct input_state *state = input->state;
    state->from = offset;
    state->cursor.end = offset;
    state->cursor.finished = !reader_seek(&state->reader, offset, false, &input->outcome.fault);
    state->next_window = state->reader.origin / state->reader.window;
}

/* The start of a line that is well before the `seen` bytes at the end of the range. */
static uint64_t earlier_start(const struct input_state *state, uint64_t seen)
{
    enum { GROWTH = 8, SAMPLE = 4 << 10 };
    struct lines sample = {0};
    uint64_t start = state->range.start;
    uint64_t size = seen ? GROWTH * seen : state->reader.window / 4 + 1;
    for (; start == state->range.start && 2 * size < state->range.end - start; size *= 2) {
        uint64_t offset = state->range.end - size;
        size_t sampled = size - seen < SAMPLE ? (size_t)(size - seen) : SAMPLE;
        if (reader_sample(&state->reader, offset, sampled, &sample) && sample.offset > offset &&
            sample.offset < state->range.end - seen)
            start = sample.offset;
    }
    lines_free(&sample);
    return start;
}

void skip_front(struct input *input, struct presenter *presenter)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct fault *fault = &input->outcome.fault;
    bool bisects = options->time.sorted && time_has_range(&options->time) && state->frame.settled;
    if (!(bisects || state->cursor.tail.keeps) || !state->reader.size || state->cursor.finished ||
        !search_may(options, SHORTCUT_SKIP_FRONT))
        return;
    if (bisects && !timekeeper_bisect(presenter->timekeeper, &state->frame, &state->reader,
                                      &state->range, &fault->error)) {
        fault->kind = FAULT_LIMIT;
        state->cursor.finished = true;
        return;
    }
    if (options->before && query_has_records(presenter->query))
        state->range.start = state->reader.origin;
    uint64_t start = state->cursor.tail.keeps ? earlier_start(state, 0) : state->range.start;
    if (start > state->reader.origin) {
        seek(input, start);
        tuning_note(&options->reader.tuning, FAST_BACKWARD);
    }
}

/* Whether a pass over the end of a file has seen all that --tail is to show: enough units, the
   context before them, the start of the first, and a stamp before it. */
static bool has_whole_tail(struct input *input, const struct presenter *presenter)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct tail *tail = &state->cursor.tail;

    if (state->from == state->range.start || input->outcome.fault.kind || !options->tail ||
        state->cursor.binary_matched)
        return true;
    if (!search_needs(options, NEED_TEXT))
        return state->cursor.selected >= options->tail + query_has_records(presenter->query);
    struct tail_start start = tail_trim(tail, options);
    return tail->selected >= options->tail && start.offset > state->from + strlen(UTF8_BOM) &&
           (!search_needs(options, NEED_TIMES) || start.time != INSTANT_NONE);
}

bool skip_less(struct input *input, const struct presenter *presenter)
{
    struct input_state *state = input->state;
    if (has_whole_tail(input, presenter))
        return false;
    tail_clear(&state->cursor.tail);
    state->cursor.selected = 0;
    cursor_start(&state->cursor, NO_MAX_COUNT);
    seek(input, earlier_start(state, state->range.end - state->from));
    return true;
}

void skip_count_lines(struct input *input)
{
    const struct reader *reader = &input->state->reader;
    uint64_t *line = &input->outcome.fault.line;
    /* The bytes of a file that was resumed may not be its text. */
    if (!reader->size && input->state->from > reader->facts.hole)
        *line = 0;
    uint8_t block[BLOCK_PAD + (64 << 10) + BLOCK_PAD];
    for (uint64_t at = reader->facts.hole, end = input->state->from; *line && at < end;) {
        size_t most = sizeof block - (size_t)2 * BLOCK_PAD;
        ssize_t size =
            pread(reader->fd, block + BLOCK_PAD, end - at < most ? (size_t)(end - at) : most,
                  (off_t)(reader->start + at));
        /* No number is better than a wrong one. */
        *line = size > 0 ? *line + reader->options->scan->count_byte(
                                       block + BLOCK_PAD, (size_t)size, reader->options->terminator)
                         : 0;
        at += (uint64_t)size;
    }
}
