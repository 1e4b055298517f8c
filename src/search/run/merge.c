#include "search/run/merge.h"

#include <stdlib.h>

#include "search/run/logs/resume.h"
#include "search/run/passes.h"

/* The windows of all inputs together take ALL_WINDOWS, but none is below LEAST_WINDOW. */
enum { ALL_WINDOWS = 8 << 20, LEAST_WINDOW = 4 << 10 };

/* One of the inputs, with its output that waits to be merged. */
struct merged_input {
    struct input input;
    size_t order;       /* among the operands */
    bool ended;         /* the piece is its last */
    struct piece piece; /* that waits */
    size_t next;        /* in piece.timed */
    instant time;       /* of that unit */
};

struct merger {
    struct searcher *searcher;
    struct summary *summary;
    struct chunk chunk;
    struct input *reading;              /* whose output is in the chunk */
    VECTOR(struct merged_input *) heap; /* those that have a unit, the earliest first */
};

static void trade_pieces(struct piece *a, struct piece *b)
{
    struct piece other = *a;
    *a = *b;
    *b = other;
}

/* Writes the source's text up to `end`, from the end of the last unit that was written. */
static void write_up_to(struct merger *merger, const struct merged_input *source, size_t end)
{
    size_t start = source->next ? source->piece.timed.items[source->next - 1].end : 0;
    if (end > start)
        sink_write(&merger->summary->sink, source->piece.text.bytes + start, end - start);
}

/* The text that ends a member has no time, and is written at once. */
static bool deliver_member(void *context, bool now)
{
    (void)now;
    struct merger *merger = context;
    struct buffer *text = &merger->chunk.piece.text;
    merger->reading->outcome.stats.bytes_printed += text->size;
    sink_write(&merger->summary->sink, text->bytes, text->size);
    text->size = 0;
    return summary_wants_more(merger->summary);
}

/* Makes the next piece, or returns false at the end of the input. */
static bool refill(struct merger *merger, struct merged_input *source)
{
    struct input *input = merger->reading = &source->input;
    if (source->ended)
        return false;
    input->state->cursor.finished |= input->outcome.fault.kind != FAULT_NONE;
    source->ended = !passes_find_next(input, &merger->searcher->presenter, &merger->chunk,
                                      &(struct outlet){merger->summary, deliver_member, merger});
    if (!source->ended) {
        if (input->entry.kind != ENTRY_FILE)
            sink_flush(&merger->summary->sink);
        searcher_search(merger->searcher, input, &merger->chunk);
        progress_advance(merger->summary->sink.progress, merger->chunk.batch.consumed);
    }
    trade_pieces(&source->piece, &merger->chunk.piece);
    input->outcome.stats.bytes_printed += source->piece.text.size;
    source->next = 0;
    return true;
}

/* Brings the source to a unit. If there is none, it reports on the input and returns false. */
static bool find_unit(struct merger *merger, struct merged_input *source)
{
    while (source->next == source->piece.timed.count) {
        write_up_to(merger, source, source->piece.text.size);
        if (!summary_wants_more(merger->summary) || !refill(merger, source)) {
            input_close(&source->input, merger->searcher->options);
            summary_add(merger->summary, &source->input);
            return false;
        }
    }
    source->time = source->piece.timed.items[source->next].time;
    return true;
}

static void free_input(struct merged_input *source)
{
    if (!source)
        return;
    input_state_free(source->input.state);
    input_free(&source->input);
    free(source->piece.text.bytes);
    free(source->piece.timed.items);
    free(source);
}

static bool precedes(const struct merged_input *a, const struct merged_input *b)
{
    return a->time != b->time ? a->time < b->time : a->order < b->order;
}

static void sift_down(struct merger *merger, size_t at)
{
    struct merged_input **heap = merger->heap.items;
    for (size_t child; (child = 2 * at + 1) < merger->heap.count; at = child) {
        child += child + 1 < merger->heap.count && precedes(heap[child + 1], heap[child]);
        if (!precedes(heap[child], heap[at]))
            return;
        struct merged_input *later = heap[at];
        heap[at] = heap[child];
        heap[child] = later;
    }
}

/* False if memory ran out. */
static bool list_inputs(struct merger *merger)
{
    struct walk walk = {.options = &merger->searcher->options->walk};
    enum walk_result result = WALK_ENTRY;
    while (result == WALK_ENTRY) {
        struct merged_input *source = calloc(1, sizeof *source);
        result =
            source ? resume_next_input(merger->summary, &walk, &source->input) : WALK_NO_MEMORY;
        if (result == WALK_ENTRY && !VECTOR_PUSH(&merger->heap, source))
            result = WALK_NO_MEMORY;
        if (result != WALK_ENTRY)
            free_input(source);
    }
    walk_free(&walk);
    return result == WALK_END;
}

static bool open_input(struct merger *merger, struct merged_input *source, size_t share)
{
    struct input *input = &source->input;
    input->state = input_state_new(merger->searcher->options);
    if (input->state)
        reader_limit_window(&input->state->reader, share > LEAST_WINDOW ? share : LEAST_WINDOW);

    if (input_open(input, &merger->searcher->presenter))
        return find_unit(merger, source);
    summary_add(merger->summary, input);
    return false;
}

static void open_all(struct merger *merger)
{
    size_t count = merger->heap.count;
    merger->heap.count = 0;
    for (size_t i = 0; i < count; i++) {
        struct merged_input *source = merger->heap.items[i];
        source->order = i;
        if (summary_wants_more(merger->summary) && open_input(merger, source, ALL_WINDOWS / count))
            merger->heap.items[merger->heap.count++] = source;
        else
            free_input(source);
    }
    for (size_t i = merger->heap.count / 2; i--;)
        sift_down(merger, i);
}

void merge_run(struct searcher *searcher, struct summary *summary)
{
    struct merger merger = {.searcher = searcher, .summary = summary};
    if (!list_inputs(&merger))
        summary_abort_for_memory(summary);
    open_all(&merger);
    while (merger.heap.count) {
        struct merged_input *first = merger.heap.items[0];
        write_up_to(&merger, first, first->piece.timed.items[first->next].end);
        first->next++;
        if (!find_unit(&merger, first)) {
            free_input(first);
            merger.heap.items[0] = merger.heap.items[--merger.heap.count];
        }
        sift_down(&merger, 0);
    }
    chunk_free(&merger.chunk);
    free(merger.heap.items);
}
