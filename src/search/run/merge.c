#include "search/run/merge.h"

#include <stdlib.h>

/* The inputs share so much room for output that waits, but each has some. */
enum { ALL_WINDOWS = 8 << 20, LEAST_WINDOW = 4 << 10 };

struct strand {
    struct input input;
    size_t order;       /* among the operands */
    uint64_t window;    /* the next of its pass */
    enum sequel sequel; /* of the last pass, while the cursor has finished */
    struct piece piece; /* that waits */
    size_t next;        /* in piece.timed */
    instant time;       /* of that unit */
};

struct merger {
    struct searcher *searcher;
    struct summary *summary;
    struct chunk chunk;
    VECTOR(struct strand *) heap; /* those that have a unit, the earliest first */
};

static void trade_pieces(struct piece *a, struct piece *b)
{
    struct piece other = *a;
    *a = *b;
    *b = other;
}

/* Writes the strand's text up to `end`, from the end of the last unit that was written. */
static void write_up_to(struct merger *merger, const struct strand *strand, size_t end)
{
    size_t start = strand->next ? strand->piece.timed.items[strand->next - 1].end : 0;
    if (end > start)
        sink_write(&merger->summary->sink, strand->piece.text.bytes + start, end - start);
}

/* Makes the next piece, or returns false at the end of the input. */
static bool refill(struct merger *merger, struct strand *strand)
{
    struct input *input = &strand->input;
    struct presenter *presenter = &merger->searcher->presenter;
    if (strand->sequel == SEQUEL_NONE)
        return false;
    if (strand->sequel == SEQUEL_MEMBER) {
        summary_add_member(merger->summary, input);
        input_begin_member(input, presenter);
        strand->sequel = SEQUEL_PASS;
    }
    if (input->state->cursor.finished || input->outcome.fault.kind) {
        strand->sequel = input_end_pass(input, presenter, &merger->chunk);
        strand->window = 0;
    } else {
        if (input->entry.kind != ENTRY_FILE)
            sink_flush(&merger->summary->sink);
        searcher_search(merger->searcher, input, strand->window++, &merger->chunk);
        progress_advance(merger->summary->sink.progress, merger->chunk.batch.consumed);
    }
    trade_pieces(&strand->piece, &merger->chunk.piece);
    input->outcome.stats.bytes_printed += strand->piece.text.size;
    strand->next = 0;
    return true;
}

/* Brings the strand to a unit. If there is none, it reports on the input and returns false. */
static bool find_unit(struct merger *merger, struct strand *strand)
{
    while (strand->next == strand->piece.timed.count) {
        write_up_to(merger, strand, strand->piece.text.size);
        if (!summary_wants_more(merger->summary) || !refill(merger, strand)) {
            input_close(&strand->input, merger->searcher->options);
            summary_add(merger->summary, &strand->input);
            return false;
        }
    }
    strand->time = strand->piece.timed.items[strand->next].time;
    return true;
}

static void free_strand(struct strand *strand)
{
    if (!strand)
        return;
    input_state_free(strand->input.state);
    input_free(&strand->input);
    free(strand->piece.text.bytes);
    free(strand->piece.timed.items);
    free(strand);
}

static bool precedes(const struct strand *a, const struct strand *b)
{
    return a->time != b->time ? a->time < b->time : a->order < b->order;
}

static void sift_down(struct merger *merger, size_t at)
{
    struct strand **heap = merger->heap.items;
    for (size_t child; (child = 2 * at + 1) < merger->heap.count; at = child) {
        child += child + 1 < merger->heap.count && precedes(heap[child + 1], heap[child]);
        if (!precedes(heap[child], heap[at]))
            return;
        struct strand *later = heap[at];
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
        struct strand *strand = calloc(1, sizeof *strand);
        result = strand ? walk_next(&walk, &strand->input.entry) : WALK_NO_MEMORY;
        if (result == WALK_ENTRY && !VECTOR_PUSH(&merger->heap, strand))
            result = WALK_NO_MEMORY;
        if (result != WALK_ENTRY)
            free_strand(strand);
    }
    walk_free(&walk);
    return result == WALK_END;
}

static bool open_strand(struct merger *merger, struct strand *strand, size_t share)
{
    struct input *input = &strand->input;
    input->state = input_state_new(merger->searcher->options);
    if (input->state)
        reader_limit_window(&input->state->reader, share > LEAST_WINDOW ? share : LEAST_WINDOW);
    strand->sequel = SEQUEL_PASS;
    if (input_open(input, &merger->searcher->presenter))
        return find_unit(merger, strand);
    summary_add(merger->summary, input);
    return false;
}

static void open_all(struct merger *merger)
{
    size_t count = merger->heap.count;
    merger->heap.count = 0;
    for (size_t i = 0; i < count; i++) {
        struct strand *strand = merger->heap.items[i];
        strand->order = i;
        if (summary_wants_more(merger->summary) && open_strand(merger, strand, ALL_WINDOWS / count))
            merger->heap.items[merger->heap.count++] = strand;
        else
            free_strand(strand);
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
        struct strand *first = merger.heap.items[0];
        write_up_to(&merger, first, first->piece.timed.items[first->next].end);
        first->next++;
        if (!find_unit(&merger, first)) {
            free_strand(first);
            merger.heap.items[0] = merger.heap.items[--merger.heap.count];
        }
        sift_down(&merger, 0);
    }
    chunk_free(&merger.chunk);
    free(merger.heap.items);
}
