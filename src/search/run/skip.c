#include "search/run/skip.h"

static void seek(struct input *input, uint64_t offset)
{
    struct input_state *state = input->state;
    state->from = offset;
    state->cursor.end = offset;
    state->cursor.finished = !reader_seek(&state->reader, offset, false, &input->outcome.fault);
}

/* The start of a line that is well before the `seen` bytes at the end of the extent. */
static uint64_t earlier_start(const struct input_state *state, uint64_t seen)
{
    enum { GROWTH = 8, SAMPLE = 4 << 10 };
    struct lines sample = {0};
    uint64_t start = state->extent.start;
    uint64_t size = seen ? GROWTH * seen : state->reader.window / 4 + 1;
    for (; start == state->extent.start && 2 * size < state->extent.end - start; size *= 2) {
        uint64_t offset = state->extent.end - size;
        size_t sampled = size - seen < SAMPLE ? (size_t)(size - seen) : SAMPLE;
        if (reader_sample(&state->reader, offset, sampled, &sample) && sample.offset > offset &&
            sample.offset < state->extent.end - seen)
            start = sample.offset;
    }
    lines_free(&sample);
    return start;
}

/* Line numbers depend on all of a file, as does GNU's rule for binary files. */
void skip_front(struct input *input, struct presenter *presenter)
{
    const struct search_options *options = presenter->options;
    struct input_state *state = input->state;
    struct fault *fault = &input->outcome.fault;
    bool bisects = options->time.sorted && time_has_range(&options->time) && state->frame.settled;
    if (!(bisects || state->cursor.tail.keeps) || !state->reader.size || state->cursor.finished ||
        options->style.numbers || follows_gnu_binary_rule(&options->reader) ||
        !tuning_allows(&options->reader.tuning, FAST_BACKWARD))
        return;
    if (bisects && !timekeeper_bisect(presenter->timekeeper, &state->frame, &state->reader,
                                      &state->extent, &fault->error)) {
        fault->kind = FAULT_LIMIT;
        state->cursor.finished = true;
        return;
    }
    if (options->before && query_has_records(presenter->query))
        state->extent.start = state->reader.origin;
    uint64_t start = state->cursor.tail.keeps ? earlier_start(state, 0) : state->extent.start;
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
    uint64_t start = tail_trim(tail, options);
    if (state->from == state->extent.start || input->outcome.fault.kind || !options->tail ||
        state->cursor.binary_matched)
        return true;
    if (!report_needs_text(options->report))
        return state->cursor.selected >= options->tail + query_has_records(presenter->query);
    bool needs_time = options->merge || options->report == REPORT_COUNT_BY;
    return tail->selected == options->tail && start > state->from + strlen(UTF8_MARK) &&
           (!needs_time || tail_first_time(tail) != INSTANT_NONE);
}

bool skip_less(struct input *input, const struct presenter *presenter)
{
    struct input_state *state = input->state;
    if (has_whole_tail(input, presenter))
        return false;
    tail_clear(&state->cursor.tail);
    state->cursor.selected = 0;
    cursor_start(&state->cursor, NO_MAX_COUNT);
    seek(input, earlier_start(state, state->extent.end - state->from));
    return true;
}
